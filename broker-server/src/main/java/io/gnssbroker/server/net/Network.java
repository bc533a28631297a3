package io.gnssbroker.server.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import jdk.net.ExtendedSocketOptions;

/** The broker's threads, and its sockets: epoll where there is one, else NIO. Safe for any thread. */
public final class Network implements AutoCloseable {
    /** Linux would take hours to notice a peer that vanished. */
    private static final int KEEP_ALIVE_IDLE_SECONDS = 30;

    private static final int KEEP_ALIVE_INTERVAL_SECONDS = 10;

    /** This also resets a live peer that has only stopped reading, so it leaves a rover well over two minutes. */
    private static final int UNACKNOWLEDGED_MILLIS = 150_000;

    private static final int CONNECT_MILLIS = 4000;
    private static final int ACCEPT_QUEUE = 16_384;
    private static final int SHORT_SEND_BUFFER = 8 * 1024;
    private static final long SHORT_UNSENT_BYTES = 2048;

    private final boolean epoll = Epoll.isAvailable();
    private final EventLoopGroup group;
    private final List<EventLoop> loops = new ArrayList<>();
    private final ExecutorService blocking = Executors.newCachedThreadPool(new DefaultThreadFactory("blocking", true));

    /** Makes one event loop for each processor. No thread starts until it has work. */
    public Network() {
        group = new MultiThreadIoEventLoopGroup(
                Runtime.getRuntime().availableProcessors(),
                new DefaultThreadFactory("loop", true),
                epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
        group.forEach(loop -> loops.add((EventLoop) loop));
    }

    public EventLoopGroup group() {
        return group;
    }

    public List<EventLoop> loops() {
        return List.copyOf(loops);
    }

    /** Returns the loop of the link with this name, always the same one. */
    public EventLoop loopOf(String link) {
        return loops.get(Math.floorMod(link.hashCode(), loops.size()));
    }

    /** Runs a task on {@code then} once every loop has finished what it had been given by now. */
    public void afterAllLoops(EventExecutor then, Runnable task) {
        AtomicInteger left = new AtomicInteger(loops.size());
        for (EventLoop loop : loops) {
            loop.execute(() -> {
                if (left.decrementAndGet() == 0) {
                    then.execute(task);
                }
            });
        }
    }

    /** Does something that may block on another thread. The result's listeners run on {@code loop}. */
    public <T> Future<T> offLoop(EventExecutor loop, Callable<T> work) {
        Promise<T> promise = loop.newPromise();
        blocking.execute(() -> {
            try {
                promise.setSuccess(work.call());
            } catch (Exception | LinkageError e) {
                promise.setFailure(e);
            }
        });
        return promise;
    }

    Bootstrap dialler(EventLoop loop) {
        return new Bootstrap()
                .group(loop)
                .channelFactory(this::newSocket)
                .disableResolver()
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS);
    }

    ServerBootstrap listener(EventLoopGroup clients) {
        return new ServerBootstrap()
                .group(group, clients)
                .channelFactory(() -> epoll ? new EpollServerSocketChannel() : new NioServerSocketChannel())
                .option(ChannelOption.SO_REUSEADDR, true)
                .option(ChannelOption.SO_BACKLOG, ACCEPT_QUEUE);
    }

    /** Makes a UDP socket that can reach, or join, addresses like this one. */
    public DatagramChannel newDatagramSocket(InetAddress like) {
        SocketProtocolFamily family =
                like instanceof Inet4Address ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6;
        return epoll ? new EpollDatagramChannel(family) : new NioDatagramChannel(family);
    }

    private SocketChannel newSocket() {
        return epoll ? new EpollSocketChannel() : new NioSocketChannel();
    }

    /** Makes a TCP connection send at once and notice a dead peer. */
    static void tune(Channel socket) {
        socket.config().setOption(ChannelOption.TCP_NODELAY, true);
        socket.config().setOption(ChannelOption.SO_KEEPALIVE, true);
        if (socket instanceof EpollSocketChannel) {
            socket.config().setOption(EpollChannelOption.TCP_KEEPIDLE, KEEP_ALIVE_IDLE_SECONDS);
            socket.config().setOption(EpollChannelOption.TCP_KEEPINTVL, KEEP_ALIVE_INTERVAL_SECONDS);
            socket.config().setOption(EpollChannelOption.TCP_USER_TIMEOUT, UNACKNOWLEDGED_MILLIS);
        } else {
            socket.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), KEEP_ALIVE_IDLE_SECONDS);
            socket.config()
                    .setOption(
                            NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), KEEP_ALIVE_INTERVAL_SECONDS);
        }
    }

    /** Stops the kernel from hiding a backlog, which it would let grow to megabytes. Other channels are left alone. */
    public static void keepSendQueueShort(Channel channel) {
        if (channel instanceof SocketChannel socket && socket.isActive()) {
            socket.config().setSendBufferSize(SHORT_SEND_BUFFER);
            if (socket instanceof EpollSocketChannel) {
                socket.config().setOption(EpollChannelOption.TCP_NOTSENT_LOWAT, SHORT_UNSENT_BYTES);
            }
        }
    }

    @Override
    public void close() {
        group.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(3, TimeUnit.SECONDS);
        blocking.shutdown();
    }
}
