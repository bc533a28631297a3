package io.gnssbroker.server.record;

import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;

/** Registers the file scheme. */
public final class Recordings implements Feature {
    public Recordings(Hub hub) {}
}
