package io.gnssbroker.server.ntrip;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.IOException;

/** Removes HTTP chunking. It passes bytes on as they come, and holds none, whatever size a chunk claims. */
final class Dechunker extends ChannelInboundHandlerAdapter {
    private static final long MAX_CHUNK = Integer.MAX_VALUE;

    private enum State {
        /** Before a size, where the line end of the last chunk is. */
        BETWEEN,
        SIZE,
        EXTENSION,
        DATA,
        /** The peer announced chunks and sends none. */
        PLAIN,
        ENDED
    }

    private State state = State.BETWEEN;
    private boolean first = true;
    private long left;

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf in = (ByteBuf) message;
        try {
            while (in.isReadable() && state != State.ENDED) {
                switch (state) {
                    case DATA -> data(ctx, in);
                    case PLAIN -> ctx.fireChannelRead(in.readRetainedSlice(in.readableBytes()));
                    default -> sizeLine(ctx, in);
                }
            }
        } finally {
            in.release();
        }
    }

    private void data(ChannelHandlerContext ctx, ByteBuf in) {
        int length = (int) Math.min(left, in.readableBytes());
        left -= length;
        state = left == 0 ? State.BETWEEN : State.DATA;
        ctx.fireChannelRead(in.readRetainedSlice(length));
    }

    private void sizeLine(ChannelHandlerContext ctx, ByteBuf in) {
        byte next = in.readByte();
        int digit = Character.digit(next, 16);
        if (state == State.BETWEEN && (next == '\r' || next == '\n')) {
            return;
        }
        if (state != State.EXTENSION && digit >= 0 && left * 16 + digit <= MAX_CHUNK) {
            left = left * 16 + digit;
            state = State.SIZE;
            first = false;
        } else if (next == '\n' && left == 0) {
            state = State.ENDED;
            ctx.fireChannelReadComplete();
            ctx.close();
        } else if (next == '\n') {
            state = State.DATA;
        } else if (state == State.EXTENSION || (state == State.SIZE && "; \t\r".indexOf(next) >= 0)) {
            state = State.EXTENSION;
        } else if (first) {
            state = State.PLAIN;
            in.readerIndex(in.readerIndex() - 1);
        } else {
            state = State.ENDED;
            ctx.fireExceptionCaught(new IOException("its chunked encoding is broken"));
        }
    }
}
