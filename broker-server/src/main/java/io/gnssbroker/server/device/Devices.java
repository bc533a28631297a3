package io.gnssbroker.server.device;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;

/** Lets those with the right send commands to a source. */
public final class Devices implements Feature {
    public Devices(Hub hub, Routes routes, Access access) {}
}
