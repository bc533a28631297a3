package io.gnssbroker.server.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundHandler;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.Socket;
import io.netty.handler.codec.http.websocketx.WebSocketFrameEncoder;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Hands bytes straight to a socket that has nothing queued. With thousands of clients that each get one write an
 * epoch, every object on the way through the pipeline and the outbound buffer is a cache miss, and together they cost a
 * third as much as the system call. Whatever the kernel does not take goes the ordinary way. Use it on the channel's loop.
 */
public final class Shortcut {
    private Shortcut() {}

    /** Returns the channel's socket, or null unless it is an epoll one whose pipeline leaves outgoing bytes as they are. */
    public static @Nullable Socket socketOf(Channel channel) {
        boolean transparent = channel.pipeline().toMap().values().stream()
                .allMatch(handler ->
                        !(handler instanceof ChannelOutboundHandler) || handler instanceof WebSocketFrameEncoder);
        return transparent && channel instanceof EpollSocketChannel epoll && epoll.fd() instanceof Socket socket
                ? socket
                : null;
    }

    /** Returns how many of a borrowed buffer's bytes, from index 0, the kernel took. The channel must have no backlog. */
    public static int send(Socket socket, ByteBuf bytes) {
        try {
            // A closed descriptor's number may be another client's by now.
            return socket.isOpen() && bytes.hasMemoryAddress()
                    ? socket.sendAddress(bytes.memoryAddress(), 0, bytes.writerIndex())
                    : 0;
        } catch (IOException metAgainOnTheOrdinaryWay) {
            return 0;
        }
    }
}
