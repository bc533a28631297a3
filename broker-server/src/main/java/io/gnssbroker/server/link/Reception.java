package io.gnssbroker.server.link;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.FrameDecoder;
import io.gnssbroker.route.Batch;
import io.gnssbroker.server.net.Sockets;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The inbound side of a connection: it counts the bytes, has them framed, and gives the listeners one batch for each
 * read. Most clients never send anything, so the decoder is added only when the first bytes come.
 */
final class Reception extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(Reception.class);

    private static final int MAX_BATCH_BYTES = 64 * 1024;

    /** After this much, reading waits for the other loops, whose task queues would otherwise have no bound. */
    private static final int MAX_LEAD_BYTES = 256 * 1024;

    private final Connection connection;
    private final List<Consumer<Batch>> listeners = new ArrayList<>(0);
    private @Nullable Batcher batcher;
    private long lastFrame = System.nanoTime();
    private boolean delivered;

    Reception(Connection connection) {
        this.connection = connection;
    }

    void listen(Consumer<Batch> listener) {
        listeners.add(listener);
    }

    long nanosSinceFrame() {
        return System.nanoTime() - lastFrame;
    }

    boolean hasDeliveredFrames() {
        return delivered;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof ByteBuf bytes) {
            connection.link().traffic().bytesReceived.add(bytes.readableBytes());
        }
        if (listeners.isEmpty()) {
            ReferenceCountUtil.release(message);
            return;
        }
        if (batcher == null) {
            batcher = new Batcher();
            ctx.pipeline().addLast(batcher.decoder, batcher);
        }
        ctx.fireChannelRead(message);
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        // The decoder first, which may find frames in what it still holds.
        ctx.fireChannelInactive();
        connection.ended();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (!(cause instanceof IOException) && ctx.channel().isOpen()) {
            LOG.warn(
                    "{}: closing {}",
                    connection.link().name(),
                    connection.peer().name(),
                    cause);
        }
        connection.close(Sockets.explain(cause));
    }

    private final class Batcher extends ChannelInboundHandlerAdapter {
        final FrameDecoder decoder = new FrameDecoder(connection.link().framing());

        private List<Frame> frames = new ArrayList<>();
        private int batchBytes;
        private int leadBytes;
        private long skipped;
        private long failures;

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            Frame frame = (Frame) message;
            frames.add(frame);
            batchBytes += frame.length();
            if (batchBytes >= MAX_BATCH_BYTES) {
                publish(ctx);
            }
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext ctx) {
            Traffic traffic = connection.link().traffic();
            traffic.bytesSkipped.add(decoder.skippedBytes() - skipped);
            traffic.checksumFailures.add(decoder.checksumFailures() - failures);
            skipped = decoder.skippedBytes();
            failures = decoder.checksumFailures();
            publish(ctx);
        }

        @Override
        public void channelInactive(ChannelHandlerContext ctx) {
            publish(ctx);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            Reception.this.exceptionCaught(ctx, cause);
        }

        private void publish(ChannelHandlerContext ctx) {
            if (frames.isEmpty()) {
                return;
            }
            lastFrame = System.nanoTime();
            delivered = true;
            Batch batch = new Batch(connection.id(), lastFrame, Instant.now(), frames);
            frames = new ArrayList<>();
            leadBytes += batchBytes;
            batchBytes = 0;
            connection.link().framesArrived(batch.frames().size(), lastFrame);
            try {
                for (int i = 0; i < listeners.size(); i++) {
                    listeners.get(i).accept(batch);
                }
            } finally {
                batch.frames().forEach(Frame::release);
            }
            if (leadBytes >= MAX_LEAD_BYTES
                    && ctx.channel().config().isAutoRead()
                    && ctx.channel().isActive()) {
                leadBytes = 0;
                ctx.channel().config().setAutoRead(false);
                connection
                        .link()
                        .hub()
                        .network()
                        .afterAllLoops(
                                ctx.executor(), () -> ctx.channel().config().setAutoRead(true));
            }
        }
    }
}
