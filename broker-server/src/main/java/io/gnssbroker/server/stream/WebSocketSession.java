package io.gnssbroker.server.stream;

import io.gnssbroker.server.fanout.Fanout;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.ScheduledFuture;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one WebSocket alive and sorts what its client sends: bytes and sentences go on down the pipeline, as from any
 * client, and other text is a request.
 */
final class WebSocketSession extends ChannelInboundHandlerAdapter {
    /** Often enough for proxies and NAT, which drop a quiet connection after a minute. */
    private static final long PING_SECONDS = 20;

    /** Three minutes, as for any rover that stalls. */
    private static final int MAX_UNANSWERED_PINGS = 9;

    private Consumer<String> requests = text -> {};
    private @Nullable ScheduledFuture<?> pings;
    private int unanswered;

    void onRequest(Consumer<String> listener) {
        requests = listener;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        pings = ctx.executor().scheduleWithFixedDelay(() -> ping(ctx), PING_SECONDS, PING_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (pings != null) {
            pings.cancel(false);
        }
    }

    private void ping(ChannelHandlerContext ctx) {
        if (++unanswered > MAX_UNANSWERED_PINGS) {
            ctx.close();
        } else {
            ctx.writeAndFlush(new PingWebSocketFrame());
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        unanswered = 0;
        try {
            ChannelOutboundBuffer unsent = ctx.channel().unsafe().outboundBuffer();
            if (unsent != null && unsent.totalPendingWriteBytes() > 16 * Fanout.DEFAULT_MAX_BACKLOG) {
                // It asks and asks, and reads no answer.
                ctx.close();
            } else if (message instanceof TextWebSocketFrame frame) {
                text(ctx, frame.text());
            } else if (message instanceof BinaryWebSocketFrame frame) {
                ctx.fireChannelRead(frame.content().retain());
            } else if (message instanceof PingWebSocketFrame frame) {
                ctx.writeAndFlush(new PongWebSocketFrame(frame.content().retain()));
            } else if (message instanceof CloseWebSocketFrame frame) {
                ctx.writeAndFlush(frame.retain());
                ctx.close();
            }
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    private void text(ChannelHandlerContext ctx, String text) {
        if (text.startsWith("$")) {
            ctx.fireChannelRead(Unpooled.copiedBuffer(text.strip() + "\r\n", StandardCharsets.US_ASCII));
        } else {
            requests.accept(text);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (cause instanceof DecoderException) {
            ctx.close();
        } else {
            ctx.fireExceptionCaught(cause);
        }
    }
}
