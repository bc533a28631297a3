package io.gnssbroker.server.tcp;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Scheme;
import java.util.Map;

/** Registers the TCP schemes. */
public final class Tcp implements Feature {
    private final Access access;

    public Tcp(Access access) {
        this.access = access;
    }

    @Override
    public Map<String, Scheme> schemes() {
        return Map.of("tcp", TcpDialler::new, "tcp-listen", link -> new TcpListener(link, access));
    }
}
