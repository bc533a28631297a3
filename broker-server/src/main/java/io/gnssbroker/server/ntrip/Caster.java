package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One listening socket, which sends each request to its mountpoint. Safe for any thread. */
final class Caster {
    private final Casters casters;
    private final Access access;
    private final boolean secure;
    private final NavigableMap<String, RoverMountpoint> forRovers = new ConcurrentSkipListMap<>();
    private final Map<String, Mountpoint> forBases = new ConcurrentHashMap<>();
    private final Sourcetable table;
    private volatile @Nullable Channel listener;

    Caster(Casters casters, boolean secure) {
        this.casters = casters;
        this.secure = secure;
        access = casters.access;
        table = new Sourcetable(casters, this, forRovers.values());
    }

    void bind(Address address) throws IOException {
        Network network = casters.hub.network();
        listener = Sockets.listen(
                network, address, network.group(), client -> access.whenConfigured(client, () -> accept(client)));
    }

    @Nullable
    SocketAddress boundAddress() {
        Channel bound = listener;
        return bound == null ? null : bound.localAddress();
    }

    void add(Mountpoint mountpoint) throws IOException {
        String name = mountpoint.endpoint.mountpoint();
        Mountpoint other = mountpoint instanceof RoverMountpoint output
                ? forRovers.putIfAbsent(name, output)
                : forBases.putIfAbsent(name, mountpoint);
        if (other != null) {
            throw new IOException("'" + other.link.name() + "' already has the mountpoint " + name);
        }
    }

    void remove(Mountpoint mountpoint) {
        (mountpoint.link.isSource() ? forBases : forRovers).remove(mountpoint.endpoint.mountpoint(), mountpoint);
    }

    boolean isEmpty() {
        return forRovers.isEmpty() && forBases.isEmpty();
    }

    /** Returns whether an output has this very mountpoint, which then is not that of {@code *}. */
    boolean serves(String mountpoint) {
        return forRovers.containsKey(mountpoint);
    }

    /** Returns the name of the source that bases upload to at this very mountpoint, or null. */
    @Nullable
    String sourceAt(String mountpoint) {
        Mountpoint upload = forBases.get(mountpoint);
        return upload == null ? null : upload.link.name();
    }

    /** Blocks until the address is free. */
    void close() {
        Channel bound = listener;
        if (bound != null) {
            bound.close().awaitUninterruptibly();
        }
        table.close();
    }

    private void accept(Channel client) {
        Refusal refusal = access.admit(client);
        client.pipeline().addLast(new Handshake(client, access.limits(), handshake -> {
            if (refusal == null) {
                route(handshake);
            } else {
                handshake.refuse(refusal);
            }
        }));
        if (secure) {
            casters.tls.secure(client);
        }
    }

    private void route(Handshake handshake) {
        NtripRequest request = handshake.request();
        Map<String, ? extends Mountpoint> mountpoints = request.upload() ? forBases : forRovers;
        String name = request.mountpoint();
        Mountpoint mountpoint = null;
        if (Mountpoint.isName(name)) {
            mountpoint = mountpoints.get(name);
            mountpoint = mountpoint != null ? mountpoint : mountpoints.get(Endpoint.EVERY);
        }
        if (mountpoint != null) {
            mountpoint.serve(handshake, this);
        } else {
            unknown(handshake);
        }
    }

    /** Answers a request for the table, or for a mountpoint that is not there or is offline. */
    void unknown(Handshake handshake) {
        NtripRequest request = handshake.request();
        SocketAddress client = handshake.channel().remoteAddress();
        if (request.upload()) {
            access.refused(handshake.channel(), "it uploads to a mountpoint that no source has");
            handshake.refuse(404, "there is no such mountpoint for uploads");
        } else if (Stream.concat(forRovers.values().stream(), forBases.values().stream())
                .noneMatch(mountpoint -> mountpoint.allows(client))) {
            handshake.refuse(403, Mountpoint.NOT_ALLOWED);
        } else if (request.dialect() == Dialect.VERSION_2
                && !request.mountpoint().isEmpty()) {
            handshake.refuse(404, "the mountpoint is unknown or offline");
        } else {
            table.send(handshake);
        }
    }
}
