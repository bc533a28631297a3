package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.net.Sockets;
import io.gnssbroker.server.tls.Tls;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The NTRIP listeners. Each is bound for as long as any mountpoint uses its address. Not for an event loop. */
final class Casters implements AutoCloseable {
    private record Socket(InetSocketAddress address, boolean secure) {}

    private record Claim(String address, boolean secure, boolean upload, String mountpoint) {}

    final Hub hub;
    final Access access;
    final Tls tls;

    /** Makes the sourcetables. At most one task a connection waits. */
    final ExecutorService worker = Executors.newSingleThreadExecutor(new DefaultThreadFactory("sourcetable", true));

    private final Interest interest;
    private final Map<Socket, Caster> bound = new HashMap<>();

    /** For each config being planned, the name of the link that has each mountpoint. */
    private final Map<Settings, Map<Claim, String>> claims = new WeakHashMap<>();

    private volatile List<String> otherRecords = List.of();

    Casters(Hub hub, Access access, Tls tls, Interest interest) {
        this.hub = hub;
        this.access = access;
        this.tls = tls;
        this.interest = interest;
    }

    /** Throws a {@code ConfigException} if a mountpoint clashes with another of its config. It binds nothing. */
    synchronized void claim(Mountpoint mountpoint) {
        Link link = mountpoint.link;
        Endpoint endpoint = mountpoint.endpoint;
        Map<Claim, String> taken = claims.computeIfAbsent(link.config().top(), top -> new HashMap<>());
        Claim claim =
                new Claim(endpoint.address().toString(), endpoint.secure(), link.isSource(), endpoint.mountpoint());
        taken.forEach((other, owner) -> {
            if (other.equals(claim)) {
                throw link.settings().error("url", "'" + owner + "' already has this mountpoint");
            }
            if (other.address.equals(claim.address)
                    && other.secure != claim.secure
                    && endpoint.address().port() != 0) {
                throw link.settings().error("url", "'" + owner + "' is on this port too; TLS needs a port of its own");
            }
        });
        taken.put(claim, link.name());
    }

    /** Puts a mountpoint on the listener for its address, which is bound if it is the first. */
    synchronized Caster join(Mountpoint mountpoint) throws IOException {
        Endpoint endpoint = mountpoint.endpoint;
        Socket socket = new Socket(Sockets.local(endpoint.address()), endpoint.secure());
        Caster caster = bound.get(socket);
        if (caster == null) {
            caster = new Caster(this, endpoint.secure());
            caster.add(mountpoint);
            caster.bind(endpoint.address());
            bound.put(socket, caster);
        } else {
            caster.add(mountpoint);
        }
        interest.inSignals(true);
        return caster;
    }

    synchronized void leave(Caster caster, Mountpoint mountpoint) {
        caster.remove(mountpoint);
        if (caster.isEmpty() && bound.values().remove(caster)) {
            caster.close();
            interest.inSignals(!bound.isEmpty());
        }
    }

    /** Sets the CAS, NET and STR records that the config gives whole. */
    void listAlso(List<String> records) {
        otherRecords = records;
    }

    List<String> otherRecords() {
        return otherRecords;
    }

    @Override
    public void close() {
        worker.shutdown();
    }
}
