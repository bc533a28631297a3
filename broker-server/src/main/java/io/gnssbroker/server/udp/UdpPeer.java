package io.gnssbroker.server.udp;

import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.net.Sockets;
import io.gnssbroker.server.net.VirtualChannel;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.concurrent.Future;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** One address at the other end of a UDP socket, as a channel on that socket's loop. */
final class UdpPeer extends VirtualChannel {
    /** Passes unfragmented through Ethernet, PPPoE and the usual tunnels. */
    private static final int USUAL_DATAGRAM = 1400;

    private static final int LARGEST_DATAGRAM = 65_507;

    private final Link link;
    private final Channel socket;
    private final InetSocketAddress address;
    private final Consumer<Future<?>> sent;

    /** Whether frames may be sent: not to an address that may be forged. */
    boolean verified = true;

    long lastHeard;
    long lastVerified;
    long lastChallenged;

    UdpPeer(Link link, Channel socket, InetSocketAddress address, Consumer<Future<?>> sent) {
        this.link = link;
        this.socket = socket;
        this.address = address;
        this.sent = sent;
    }

    Connection attach() {
        return link.attach(this, Peer.line(Sockets.text(address), (channel, parcel) -> pack(parcel), 0));
    }

    /** Passes on a datagram's bytes, and takes care of their release. */
    void deliver(ByteBuf bytes) {
        received(bytes);
    }

    @Override
    protected InetSocketAddress remoteAddress0() {
        return address;
    }

    /** Sends whole frames only, as many to a datagram as fit. */
    private void pack(Parcel parcel) {
        for (int first = 0, next; verified && first < parcel.frameCount(); first = next) {
            next = first + 1;
            while (next < parcel.frameCount() && parcel.end(next) - parcel.start(first) <= USUAL_DATAGRAM) {
                next++;
            }
            int size = parcel.end(next - 1) - parcel.start(first);
            if (size <= LARGEST_DATAGRAM && socket.isWritable()) {
                send(parcel.content().retainedSlice(parcel.start(first), size), next - first);
            } else {
                link.traffic().dropped(next - first);
            }
        }
    }

    private void send(ByteBuf bytes, int frames) {
        socket.writeAndFlush(new DatagramPacket(bytes, address)).addListener(done -> {
            if (!done.isSuccess()) {
                link.traffic().dropped(frames);
            }
            sent.accept(done);
        });
    }

    @Override
    protected boolean transmit(ByteBuf bytes) {
        if (verified) {
            send(bytes.retainedDuplicate(), 1);
        }
        return true;
    }
}
