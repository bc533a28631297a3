package io.gnssbroker.server.udp;

import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Scheme;
import java.util.Map;

/** Registers the UDP schemes. */
public final class Udp implements Feature {
    @Override
    public Map<String, Scheme> schemes() {
        return Map.of(
                "udp",
                link -> link.isSource() ? new MulticastMember(link) : new UdpSender(link),
                "udp-listen",
                UdpListener::new);
    }
}
