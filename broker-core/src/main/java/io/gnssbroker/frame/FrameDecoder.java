package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Turns the {@link ByteBuf}s of a live link into {@link Frame}s, which the next handler releases.
 *
 * <p>Noise can look like the header of a long frame. So that it cannot hold back the frames behind it for long, a
 * header that has waited a second is given up as soon as a valid frame lies behind it. A frame that merely comes
 * slowly has none behind it, and is kept.
 */
public final class FrameDecoder extends ChannelInboundHandlerAdapter {
    private static final long TICK_MILLIS = 100;
    private static final int TICKS_OF_PATIENCE = 10;

    private final Framer framer;

    /** A ring of how many bytes had arrived at each of the last ticks. */
    private final long[] arrived = new long[TICKS_OF_PATIENCE];

    private int oldest;
    private @Nullable ScheduledFuture<?> timer;

    /** Makes a decoder for every protocol. */
    public FrameDecoder() {
        this(Framing.ALL);
    }

    public FrameDecoder(Framing framing) {
        framer = new Framer(framing);
    }

    /** Returns how many bytes belonged to no frame. Call it on the channel's event loop. */
    public long skippedBytes() {
        return framer.skippedBytes();
    }

    /** Returns how many plausible headers were followed by a wrong checksum. Call it on the channel's event loop. */
    public long checksumFailures() {
        return framer.checksumFailures();
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (!(message instanceof ByteBuf bytes)) {
            ctx.fireChannelRead(message);
            return;
        }
        framer.feed(bytes, ctx::fireChannelRead);
        if (timer == null && framer.isWaiting()) {
            Arrays.fill(arrived, 0);
            scheduleTick(ctx);
        }
    }

    private void scheduleTick(ChannelHandlerContext ctx) {
        arrived[oldest] = framer.bytesFed();
        oldest = (oldest + 1) % arrived.length;
        timer = ctx.executor().schedule(() -> tick(ctx), TICK_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void tick(ChannelHandlerContext ctx) {
        timer = null;
        long skipped = framer.skippedBytes();
        framer.giveUpBefore(arrived[oldest], ctx::fireChannelRead);
        if (framer.isWaiting()) {
            scheduleTick(ctx);
        }
        if (framer.skippedBytes() != skipped) {
            ctx.fireChannelReadComplete();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        if (framer.isWaiting()) {
            framer.finish(ctx::fireChannelRead);
            ctx.fireChannelReadComplete();
        }
        ctx.fireChannelInactive();
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (timer != null) {
            timer.cancel(false);
        }
        // A later handler may remove this one from within channelRead, while the framer is still cutting.
        if (framer.isWaiting()) {
            ctx.executor().execute(framer::close);
        }
    }
}
