package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.http.Exchange;
import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.http.WebSockets;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Guests;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Wire;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Serves a session as a WebSocket. Its clients are the connections of an output that starts with the first of them. */
final class SessionSockets {
    private static final int MAX_MESSAGE = 64 * 1024;

    private static final Wire BINARY = (channel, parcel) ->
            channel.write(new BinaryWebSocketFrame(parcel.content().retainedDuplicate()), channel.voidPromise());

    private final Hub hub;
    private final Link link;

    SessionSockets(Hub hub) {
        this.hub = hub;
        link = hub.planBare(DeviceRoutes.PATH, "ws://" + DeviceRoutes.PATH, new Guests());
    }

    void serve(Exchange exchange, String source, Desk desk, long connection) {
        if (!WebSockets.admit(exchange)) {
            return;
        }
        exchange.offLoop(() -> {
            try {
                hub.start(link.isRunning() ? List.of() : List.of(link));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            exchange.channel().eventLoop().execute(() -> upgrade(exchange, source, desk, connection));
        });
    }

    private void upgrade(Exchange exchange, String source, Desk desk, long connection) {
        Channel channel = exchange.channel();
        Socket socket = new Socket(channel);
        Session session;
        try {
            session = desk.open(DeviceRoutes.who(exchange), connection, socket);
        } catch (DeviceException e) {
            DeviceRoutes.fail(exchange, e);
            return;
        }
        channel.closeFuture().addListener(closed -> session.close());
        WebSockets.open(exchange, MAX_MESSAGE, BINARY, peer -> {
            channel.pipeline().addLast(new Inbound(session));
            socket.opened(link.attach(channel, peer), source, session);
        });
    }

    /** The seat is taken before the handshake, so that a refusal can be a status code. */
    private static final class Socket implements Session.Listener {
        private final Channel channel;
        private volatile @Nullable Controller controller;

        Socket(Channel channel) {
            this.channel = channel;
        }

        void opened(Connection client, String source, Session session) {
            Controller opened = new Controller(client, source, frame -> true);
            client.onFrames(batch -> opened.forward(session, batch.frames()));
            controller = opened;
        }

        @Override
        public void heard(List<Frame> frames) {
            Controller current = controller;
            if (current != null) {
                current.heard(frames);
            }
        }

        @Override
        public void lost(String reason) {
            channel.eventLoop().execute(() -> {
                if (controller == null) {
                    channel.close();
                } else {
                    end(channel, reason);
                }
            });
        }
    }

    private static void end(Channel channel, String reason) {
        byte[] notice = Json.write(Map.of("event", "error", "message", reason));
        channel.write(new TextWebSocketFrame(Unpooled.wrappedBuffer(notice)));
        channel.writeAndFlush(new CloseWebSocketFrame(WebSocketCloseStatus.ENDPOINT_UNAVAILABLE))
                .addListener(ChannelFutureListener.CLOSE);
    }

    /** Passes the bytes of binary messages on, to be framed like any client's. */
    private static final class Inbound extends SimpleChannelInboundHandler<WebSocketFrame> {
        private final Session session;

        Inbound(Session session) {
            this.session = session;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, WebSocketFrame message) {
            if (message instanceof BinaryWebSocketFrame) {
                ctx.fireChannelRead(message.content().retain());
            } else if (message instanceof PingWebSocketFrame && ctx.channel().isWritable()) {
                ctx.writeAndFlush(new PongWebSocketFrame(message.content().retain()));
            } else if (message instanceof TextWebSocketFrame) {
                session.lose("a session takes whole frames in binary messages, and no text");
            } else if (message instanceof CloseWebSocketFrame) {
                // What came before goes out first, and the seat is free by the time the client has its answer.
                ctx.fireChannelReadComplete();
                session.close();
                ctx.writeAndFlush(message.retain()).addListener(ChannelFutureListener.CLOSE);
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
}
