package io.gnssbroker.server.watch;

import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;

/** Raises and clears the findings of the running links. */
public final class Watch implements Feature {
    public Watch(Hub hub) {}
}
