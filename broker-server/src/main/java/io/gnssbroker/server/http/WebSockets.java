package io.gnssbroker.server.http;

import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Wire;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.websocketx.Utf8FrameValidator;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketHandshakeException;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import java.util.function.Consumer;

/** Turns a request into a WebSocket, in two steps so that a route can still refuse it in between. */
public final class WebSockets {
    private WebSockets() {}

    /** Returns whether the request asks for a WebSocket and its user may hold one more; if not, it has been answered. */
    public static boolean admit(Exchange exchange) {
        if (!"13".equals(exchange.request().headers().get(HttpHeaderNames.SEC_WEBSOCKET_VERSION))) {
            exchange.responseHeaders().set(HttpHeaderNames.SEC_WEBSOCKET_VERSION, "13");
            exchange.fail(HttpResponseStatus.UPGRADE_REQUIRED, "this route is a WebSocket");
            return false;
        }
        return exchange.keep();
    }

    /** Shakes hands, on the channel's loop. When {@code opened} runs, the pipeline ends in whole messages. */
    public static void open(Exchange exchange, int maxMessage, Wire wire, Consumer<Peer> opened) {
        Channel channel = exchange.channel();
        HttpRequest request = exchange.request();
        FullHttpRequest whole = new DefaultFullHttpRequest(request.protocolVersion(), request.method(), request.uri());
        whole.headers().set(request.headers());
        try {
            new WebSocketServerHandshaker13(exchange.path(), null, false, maxMessage)
                    .handshake(channel, whole)
                    .addListener(done -> {
                        if (!done.isSuccess()) {
                            channel.close();
                            return;
                        }

                        channel.pipeline().addLast(new Utf8FrameValidator(), new WebSocketFrameAggregator(maxMessage));
                        String agent = request.headers().get(HttpHeaderNames.USER_AGENT);
                        opened.accept(new Peer(
                                Sockets.text(channel.remoteAddress()), agent, exchange.rights(), wire, false, 0));
                    });
        } catch (WebSocketHandshakeException e) {
            exchange.fail(HttpResponseStatus.BAD_REQUEST, String.valueOf(e.getMessage()));
        } finally {
            whole.release();
        }
    }
}
