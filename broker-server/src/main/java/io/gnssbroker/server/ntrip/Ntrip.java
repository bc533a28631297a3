package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.tls.Tls;

/** Registers the NTRIP schemes. */
public final class Ntrip implements Feature {
    public Ntrip(Hub hub, Access access, Tls tls) {}
}
