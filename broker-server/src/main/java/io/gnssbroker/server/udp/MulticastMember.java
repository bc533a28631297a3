package io.gnssbroker.server.udp;

import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Transport;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DatagramChannel;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * {@code udp://GROUP:PORT} as a source. A membership is lost when its interface goes, and nothing tells of that, so
 * the group is joined afresh after each {@code timeout} of silence.
 */
final class MulticastMember implements Transport {
    private static final long CHECK_MILLIS = 1000;

    private final Link link;
    private final Address address;
    private final InetSocketAddress group;
    private final @Nullable String device;
    private final Duration timeout;
    private final Peers.Rules rules;

    // Owned by the link's loop.
    private @Nullable Channel socket;
    private @Nullable ScheduledFuture<?> timer;
    private long joined;

    MulticastMember(Link link) {
        this.link = link;
        address = link.config().bareAddress(false);
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(address.host());
        if (literal == null || !literal.isMulticastAddress()) {
            throw link.settings()
                    .error(
                            "url",
                            "a udp source joins a multicast group; to take datagrams that are sent"
                                    + " to this machine, use udp-listen://0.0.0.0:" + address.port());
        }
        group = new InetSocketAddress(literal, address.port());
        device = link.settings().text("interface").orElse(null);
        Duration usual = link.settings().has("corrections") ? Duration.ZERO : Duration.ofSeconds(10);
        timeout = link.settings().get("timeout", Units::durationOrOff).orElse(usual);
        rules = Peers.Rules.read(link);
    }

    static NetworkInterface interfaceNamed(String name) throws IOException {
        NetworkInterface found = NetworkInterface.getByName(name);
        if (found == null) {
            throw new IOException("there is no network interface named " + name);
        }
        return found;
    }

    static InetSocketAddress anyAddressLike(InetSocketAddress like, int port) throws IOException {
        return new InetSocketAddress(
                InetAddress.getByAddress(new byte[like.getAddress().getAddress().length]), port);
    }

    @Override
    public void start() {
        link.loop().execute(this::check);
    }

    private void check() {
        if (!link.isRunning()) {
            return;
        }
        long silence = Math.min(link.nanosSinceFrame(), System.nanoTime() - joined);
        if (socket != null && (timeout.isZero() || silence < timeout.toNanos())) {
            checkLater();
            return;
        }
        leave();
        Future<Channel> joining = link.hub().network().offLoop(link.loop(), this::join);
        joining.addListener(done -> {
            joined = System.nanoTime();
            socket = joining.getNow();
            if (!link.isRunning()) {
                leave();
            } else if (done.isSuccess()) {
                link.recovered();
            } else {
                link.failed(
                        "unreachable",
                        "Cannot join " + address + ": " + Sockets.explain(done.cause())
                                + ". Check that the network is up, or name an 'interface'.");
            }
            checkLater();
        });
    }

    private void checkLater() {
        timer = link.loop().schedule(this::check, CHECK_MILLIS, TimeUnit.MILLISECONDS);
    }

    private Channel join() throws IOException {
        DatagramChannel channel = link.hub().network().newDatagramSocket(group.getAddress());
        channel.pipeline().addLast(new Peers(link, rules));
        link.loop().register(channel).syncUninterruptibly();
        try {
            Peers.size(channel);
            channel.config().setOption(ChannelOption.SO_REUSEADDR, true);
            Sockets.bound(address, channel.bind(anyAddressLike(group, group.getPort())));
            Throwable failure = new IOException("no network interface is up");
            boolean member = false;
            for (NetworkInterface each : interfaces()) {
                ChannelFuture joining = channel.joinGroup(group, each).awaitUninterruptibly();
                member |= joining.isSuccess();
                failure = joining.isSuccess() ? failure : joining.cause();
            }
            if (!member) {
                throw new IOException(failure.getMessage(), failure);
            }
            return channel;
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    private List<NetworkInterface> interfaces() throws IOException {
        boolean ipv4 = group.getAddress() instanceof Inet4Address;
        return device != null
                ? List.of(interfaceNamed(device))
                : NetworkInterface.networkInterfaces()
                        .filter(each -> each.inetAddresses().anyMatch(own -> own instanceof Inet4Address == ipv4))
                        .toList();
    }

    private void leave() {
        if (socket != null) {
            socket.close();
            socket = null;
        }
    }

    @Override
    public void stop() {
        link.loop().execute(() -> {
            if (timer != null) {
                timer.cancel(false);
            }
            leave();
        });
    }

    @Override
    public boolean listens() {
        return true;
    }
}
