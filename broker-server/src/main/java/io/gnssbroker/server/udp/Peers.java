package io.gnssbroker.server.udp;

import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.net.AllowList;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.concurrent.ScheduledFuture;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sorts the datagrams of one socket by sender, and forgets senders whose lease has run out. Owned by its loop. */
final class Peers extends SimpleChannelInboundHandler<DatagramPacket> {
    private static final Logger LOG = LoggerFactory.getLogger(Peers.class);

    private static final int MAX_PEERS = 16_384;
    private static final int RECEIVE_BUFFER = 1024 * 1024;

    /** The keys that say who may be a peer, and for how long. */
    record Rules(AllowList allow, String verify, Duration lease) {
        static Rules read(Link link) {
            Settings settings = link.settings();
            AllowList allow = AllowList.read(settings);
            boolean sends = !link.isSource() || settings.has("corrections");
            String verify = sends
                    ? settings.get("verify", Units.oneOf("remote", "always", "never"))
                            .orElse("remote")
                    : "never";
            if (sends && verify.equals("never") && allow.isOpenToAll()) {
                throw settings.error("verify", "'never' needs 'allow', or anyone could aim this stream at any address");
            }
            return new Rules(
                    allow, verify, settings.get("lease", Units::duration).orElse(Duration.ofSeconds(30)));
        }

        /** The kernel takes no loopback sender from the network, so those cannot be forged. */
        boolean trusts(InetSocketAddress sender) {
            return verify.equals("never")
                    || (verify.equals("remote") && sender.getAddress().isLoopbackAddress());
        }
    }

    private final Link link;
    private final Rules rules;
    private final Map<InetSocketAddress, UdpPeer> peers = new HashMap<>();
    private @Nullable Challenge challenge;
    private @Nullable ScheduledFuture<?> sweep;

    Peers(Link link, Rules rules) {
        this.link = link;
        this.rules = rules;
    }

    /** Sets a socket up to take any datagram whole, and to queue a burst for sending. */
    static void size(Channel socket) {
        socket.config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(65_536));
        socket.config().setOption(ChannelOption.SO_RCVBUF, RECEIVE_BUFFER);
        socket.config().setWriteBufferWaterMark(new WriteBufferWaterMark(512 * 1024, 1024 * 1024));
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        sweep = ctx.executor().scheduleWithFixedDelay(this::expire, 1, 1, TimeUnit.SECONDS);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (sweep != null) {
            sweep.cancel(false);
        }
        List.copyOf(peers.values()).forEach(UdpPeer::close);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, DatagramPacket packet) {
        InetSocketAddress sender = packet.sender();
        if (!rules.allow.admits(sender)) {
            link.traffic().refused();
            return;
        }
        long now = System.nanoTime();
        boolean line = Challenge.isLine(packet.content());
        boolean proven = rules.trusts(sender)
                || (line && challenge().isAnswer(ByteBufUtil.getBytes(packet.content()), sender, now));
        UdpPeer peer = peers.get(sender);
        if (peer == null && (proven || link.isSource())) {
            peer = add(ctx.channel(), sender, proven, now);
        }
        if (!proven && !line && packet.content().readableBytes() >= Challenge.LENGTH && isDue(peer, now)) {
            ctx.writeAndFlush(
                    new DatagramPacket(Unpooled.wrappedBuffer(challenge().lineFor(sender, now)), sender));
        }
        if (peer == null) {
            return;
        }
        peer.lastHeard = now;
        if (proven) {
            peer.verified = true;
            peer.lastVerified = now;
        }
        if (!line) {
            peer.deliver(packet.content().retain());
        }
    }

    /** A peer that sends all the time is asked only a few times a lease. */
    private boolean isDue(@Nullable UdpPeer peer, long now) {
        if (peer == null) {
            return true;
        }
        boolean due = now - peer.lastChallenged >= rules.lease.toNanos() / 8;
        peer.lastChallenged = due ? now : peer.lastChallenged;
        return due;
    }

    private @Nullable UdpPeer add(Channel socket, InetSocketAddress sender, boolean proven, long now) {
        if (peers.size() >= MAX_PEERS) {
            link.traffic().refused();
            return null;
        }
        UdpPeer peer = new UdpPeer(link, socket, sender, sent -> {});
        peer.verified = proven;
        peer.lastChallenged = now - rules.lease.toNanos();
        peers.put(sender, peer);
        peer.on(link.loop()).closeFuture().addListener(done -> peers.remove(sender, peer));
        peer.attach();
        return peer;
    }

    private Challenge challenge() {
        if (challenge == null) {
            challenge = new Challenge();
        }
        return challenge;
    }

    private void expire() {
        long now = System.nanoTime();
        long lease = rules.lease.toNanos();
        for (UdpPeer peer : List.copyOf(peers.values())) {
            peer.verified &= now - peer.lastVerified <= lease;
            if (link.isSource() ? now - peer.lastHeard > lease : !peer.verified) {
                peer.close();
            }
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        // One peer's ICMP error must not end the socket that all share.
        LOG.debug("{}: {}", link.name(), cause.toString());
    }
}
