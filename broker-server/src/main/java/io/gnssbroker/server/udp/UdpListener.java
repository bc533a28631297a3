package io.gnssbroker.server.udp;

import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Transport;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** {@code udp-listen://HOST:PORT} */
final class UdpListener implements Transport {
    private final Link link;
    private final Address address;
    private final Peers.Rules rules;
    private volatile @Nullable Channel socket;

    UdpListener(Link link) {
        this.link = link;
        address = link.config().bareAddress(true);
        rules = Peers.Rules.read(link);
    }

    @Override
    public void start() throws IOException {
        InetSocketAddress local = Sockets.local(address);
        Channel channel = link.hub().network().newDatagramSocket(local.getAddress());
        Peers.size(channel);
        channel.pipeline().addLast(new Peers(link, rules));
        link.loop().register(channel).syncUninterruptibly();
        socket = Sockets.bound(address, channel.bind(local));
    }

    @Override
    public void stop() {
        // The socket stays open until its peers have sent their last.
    }

    @Override
    public void stopped() {
        Channel bound = socket;
        if (bound != null) {
            bound.close().awaitUninterruptibly();
        }
    }

    @Override
    public @Nullable SocketAddress boundAddress() {
        Channel bound = socket;
        return bound == null ? null : bound.localAddress();
    }

    @Override
    public boolean listens() {
        return true;
    }
}
