package io.gnssbroker.bench;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The least that Netty can do: one thread, no parsing, and for each read one write to each client. */
public final class BareRelay {
    private final EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    private final List<Channel> clients = new ArrayList<>();

    private BareRelay() {}

    public static void main(String[] args) {
        BareRelay relay = new BareRelay();
        relay.listen(Integer.parseInt(args[0]), relay::addSource);
        relay.listen(Integer.parseInt(args[1]), relay::addClient);
    }

    private void addSource(Channel source) {
        source.pipeline().addLast(new SimpleChannelInboundHandler<ByteBuf>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, ByteBuf bytes) {
                for (int i = 0; i < clients.size(); i++) {
                    Channel client = clients.get(i);
                    client.writeAndFlush(bytes.retainedDuplicate(), client.voidPromise());
                }
            }
        });
    }

    private void addClient(Channel client) {
        clients.add(client);
        client.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
                ctx.close();
            }
        });
        client.closeFuture().addListener(done -> group.execute(() -> clients.remove(client)));
    }

    private void listen(int port, Consumer<Channel> accepted) {
        new ServerBootstrap()
                .group(group)
                .channel(EpollServerSocketChannel.class)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        accepted.accept(channel);
                    }
                })
                .bind(InetAddress.getLoopbackAddress(), port)
                .syncUninterruptibly();
    }
}
