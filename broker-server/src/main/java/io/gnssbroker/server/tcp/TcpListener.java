package io.gnssbroker.server.tcp;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Transport;
import io.gnssbroker.server.net.AllowList;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import java.io.IOException;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** {@code tcp-listen://HOST:PORT} */
final class TcpListener implements Transport {
    private final Link link;
    private final Access access;
    private final Address address;
    private final AllowList allow;
    private volatile @Nullable Channel listener;

    TcpListener(Link link, Access access) {
        this.link = link;
        this.access = access;
        address = link.config().bareAddress(true);
        allow = AllowList.read(link.settings());
    }

    @Override
    public void start() throws IOException {
        Network network = link.hub().network();
        listener = Sockets.listen(
                network,
                address,
                link.isSource() ? link.loop() : network.group(),
                client -> access.whenConfigured(client, () -> accept(client)));
    }

    private void accept(Channel client) {
        if (allow.admits(client.remoteAddress()) && access.admit(client) == null) {
            link.attach(client, Peer.stream(Sockets.text(client.remoteAddress())));
        } else {
            link.traffic().refused();
            client.close();
        }
    }

    @Override
    public void stop() {
        Channel bound = listener;
        if (bound != null) {
            bound.close().awaitUninterruptibly();
        }
    }

    @Override
    public @Nullable SocketAddress boundAddress() {
        Channel bound = listener;
        return bound == null ? null : bound.localAddress();
    }

    @Override
    public boolean listens() {
        return true;
    }
}
