package io.gnssbroker.server.net;

import io.gnssbroker.server.config.Address;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;

/** Dials and listens on TCP, and puts network errors into plain words. */
public final class Sockets {
    private Sockets() {}

    /**
     * Connects to each address of a host in turn, resolving it afresh. The channel reads nothing until its
     * {@code autoRead} is switched on.
     */
    public static Future<Channel> dial(Network network, EventLoop loop, Address address) {
        Promise<Channel> promise = loop.newPromise();
        Future<List<InetSocketAddress>> resolved = network.offLoop(loop, address::resolve);
        resolved.addListener(done -> {
            if (done.isSuccess()) {
                dial(network, loop, resolved.getNow(), promise);
            } else {
                promise.setFailure(done.cause());
            }
        });
        return promise;
    }

    private static void dial(Network network, EventLoop loop, List<InetSocketAddress> left, Promise<Channel> promise) {
        ChannelFuture connecting = network.dialler(loop)
                .option(ChannelOption.AUTO_READ, false)
                .handler(initializer(channel -> {}))
                .connect(left.get(0));
        connecting.addListener(done -> {
            Channel channel = connecting.channel();
            // Dialling a closed port of this machine for long enough ends in a socket connected to itself.
            if (done.isSuccess() && !Objects.equals(channel.localAddress(), channel.remoteAddress())) {
                promise.setSuccess(channel);
                return;
            }
            channel.close();
            if (left.size() > 1) {
                dial(network, loop, left.subList(1, left.size()), promise);
            } else {
                promise.setFailure(done.isSuccess() ? new ConnectException("Connection refused") : done.cause());
            }
        });
    }

    /**
     * Binds a listener, and blocks until it is bound.
     *
     * @param clients the loops on which its clients are to run
     * @param accepted is given each client's channel on that channel's loop, before it has read anything
     * @throws IOException with the address and the cause
     */
    public static Channel listen(Network network, Address address, EventLoopGroup clients, Consumer<Channel> accepted)
            throws IOException {
        return bound(
                address,
                network.listener(clients).childHandler(initializer(accepted)).bind(local(address)));
    }

    /** Resolves an address to bind to. This may block. */
    public static InetSocketAddress local(Address address) throws IOException {
        try {
            return address.resolve().get(0);
        } catch (UnknownHostException e) {
            throw new IOException("cannot listen on " + address + ": " + explain(e), e);
        }
    }

    /** Waits for a bind, and returns its channel. */
    public static Channel bound(Address address, ChannelFuture binding) throws IOException {
        if (!binding.awaitUninterruptibly().isSuccess()) {
            binding.channel().close();
            throw new IOException("cannot listen on " + address + ": " + explain(binding.cause()), binding.cause());
        }
        return binding.channel();
    }

    /** Returns why a network call failed, in words for an operator. */
    public static String explain(Throwable cause) {
        if (cause instanceof UnknownHostException) {
            return "the host name cannot be resolved";
        }
        String message =
                Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
        String lower = message.toLowerCase(Locale.ROOT);
        if (lower.contains("already in use")) {
            return "the address is already in use; stop the other program or choose another port";
        }
        if (lower.contains("cannot assign requested address")) {
            return "this machine has no such address";
        }
        // The native transport puts the system call in front, and the connector puts the address behind.
        return message.replaceFirst("^.*failed( with error\\(-?\\d+\\))?: ", "").replaceFirst(": \\S*/\\S+$", "");
    }

    /** Returns {@code HOST:PORT}, with no name lookup. */
    public static String text(SocketAddress address) {
        return address instanceof InetSocketAddress inet && inet.getAddress() != null
                ? NetUtil.toSocketAddressString(NetUtil.toAddressString(inet.getAddress()), inet.getPort())
                : String.valueOf(address);
    }

    private static ChannelInitializer<Channel> initializer(Consumer<Channel> then) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                Network.tune(channel);
                then.accept(channel);
            }
        };
    }
}
