package io.gnssbroker.server.ntrip;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Puts a caster's reply before the station messages that a new rover is given at once, and a pause between the two:
 * Mission Planner loses what arrives in the same read as the reply. It then leaves the pipeline.
 */
final class ReplyFirst extends ChannelOutboundHandlerAdapter {
    static final long PAUSE_MILLIS = 100;

    private record Write(Object message, ChannelPromise promise) {}

    private final List<Write> held = new ArrayList<>();
    private @Nullable ChannelHandlerContext context;
    private boolean replied;

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        context = ctx;
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        if (replied) {
            ctx.write(message, promise);
        } else {
            held.add(new Write(message, promise));
        }
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        // Leaving flushes.
    }

    /** Sends the reply, and releases it. Call it in the same task that added this handler. */
    void reply(ByteBuf reply) {
        ChannelHandlerContext ctx = Objects.requireNonNull(context);
        replied = true;
        ctx.writeAndFlush(reply);
        held.forEach(write -> ctx.write(write.message, write.promise));
        if (held.isEmpty()) {
            leave(ctx);
        } else {
            ctx.executor().schedule(() -> leave(ctx), PAUSE_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    private void leave(ChannelHandlerContext ctx) {
        if (!ctx.isRemoved()) {
            ctx.pipeline().remove(this);
            ctx.flush();
        }
    }
}
