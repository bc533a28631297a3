package io.gnssbroker.server.tcp;

import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Redial;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;

/** {@code tcp://HOST:PORT} */
final class TcpDialler extends Redial {
    private final Address address;

    TcpDialler(Link link) {
        super(link);
        address = link.config().bareAddress(false);
    }

    @Override
    protected Future<Channel> open() {
        return Sockets.dial(link.hub().network(), link.loop(), address);
    }

    @Override
    protected Connection attach(Channel channel) {
        return link.attach(channel, Peer.stream(Sockets.text(channel.remoteAddress())));
    }

    @Override
    protected void failed(Throwable cause) {
        link.failed(
                "unreachable",
                "Cannot connect to " + address + ": " + Sockets.explain(cause)
                        + ". Check the address, and that the other end is on and listening.");
    }
}
