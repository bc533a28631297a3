package io.gnssbroker.server.http;

import io.gnssbroker.server.tls.Tls;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;

/** Adds TLS to a connection if its first byte begins a TLS handshake, and then leaves the pipeline. */
final class OptionalTls extends ChannelInboundHandlerAdapter {
    private static final int HANDSHAKE_RECORD = 22;

    private final Tls tls;

    OptionalTls(Tls tls) {
        this.tls = tls;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf first = (ByteBuf) message;
        ctx.pipeline().remove(this);
        if (first.getByte(first.readerIndex()) == HANDSHAKE_RECORD) {
            tls.secure(ctx.channel());
        }
        ctx.pipeline().fireChannelRead(first);
    }
}
