package io.gnssbroker.server.udp;

import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Redial;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** {@code udp://HOST:PORT} as an output: unicast, broadcast or multicast. */
final class UdpSender extends Redial {
    /** UDP gives no sign that the other end has moved, so its name is looked up this often. */
    private static final long RESOLVE_SECONDS = 60;

    private record Prepared(DatagramChannel socket, InetSocketAddress target) {}

    private final Address address;
    private final @Nullable String device;
    private final int hops;

    UdpSender(Link link) {
        super(link);
        address = link.config().bareAddress(false);
        device = link.settings().text("interface").orElse(null);
        hops = link.settings().get("ttl", Units.integer(1, 255)).orElse(1);
    }

    @Override
    protected Future<UdpPeer> open() {
        Promise<UdpPeer> opened = link.loop().newPromise();
        Future<Prepared> preparing = link.hub().network().offLoop(link.loop(), this::prepare);
        preparing.addListener(done -> {
            if (done.isSuccess()) {
                opened.setSuccess(connect(preparing.getNow()));
            } else {
                opened.setFailure(done.cause());
            }
        });
        return opened;
    }

    private Prepared prepare() throws IOException {
        InetSocketAddress target = address.resolve().get(0);
        DatagramChannel socket = link.hub().network().newDatagramSocket(target.getAddress());
        link.loop().register(socket).syncUninterruptibly();
        try {
            Peers.size(socket);
            socket.config().setOption(ChannelOption.SO_BROADCAST, true);
            if (target.getAddress().isMulticastAddress()) {
                socket.config().setTimeToLive(hops);
                if (device != null) {
                    socket.config().setNetworkInterface(MulticastMember.interfaceNamed(device));
                }
            }
            Sockets.bound(address, socket.bind(MulticastMember.anyAddressLike(target, 0)));
            return new Prepared(socket, target);
        } catch (IOException | RuntimeException e) {
            socket.close();
            throw e;
        }
    }

    private UdpPeer connect(Prepared prepared) {
        UdpPeer peer = new UdpPeer(link, prepared.socket, prepared.target, sent -> {
            if (sent.isSuccess()) {
                link.recovered();
            } else if (link.isRunning()) {
                failed(sent.cause());
            }
        });
        prepared.socket.pipeline().addLast(new SimpleChannelInboundHandler<DatagramPacket>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, DatagramPacket packet) {
                if (packet.sender().equals(prepared.target)) {
                    peer.deliver(packet.content().retain());
                }
            }
        });
        ScheduledFuture<?> check = link.loop()
                .scheduleWithFixedDelay(
                        () -> closeIfMoved(prepared), RESOLVE_SECONDS, RESOLVE_SECONDS, TimeUnit.SECONDS);
        peer.on(link.loop()).closeFuture().addListener(done -> prepared.socket.close());
        prepared.socket.closeFuture().addListener(done -> {
            check.cancel(false);
            peer.close();
        });
        return peer;
    }

    private void closeIfMoved(Prepared prepared) {
        Network network = link.hub().network();
        Future<List<InetSocketAddress>> resolving = network.offLoop(link.loop(), address::resolve);
        resolving.addListener(done -> {
            if (done.isSuccess() && !resolving.getNow().contains(prepared.target)) {
                prepared.socket.close();
            }
        });
    }

    @Override
    protected Connection attach(Channel channel) {
        return ((UdpPeer) channel).attach();
    }

    @Override
    protected void failed(Throwable cause) {
        link.failed(
                "unreachable",
                "Cannot send to " + address + ": " + Sockets.explain(cause) + ". Check the address and the network.");
    }
}
