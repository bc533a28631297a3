package io.gnssbroker.server.cluster;

import java.util.List;

/** One run of another broker. Apart from its lag, it belongs to the cluster's thread. */
final class Colleague {
    final String instance;
    final String name;
    final Lag lag = new Lag();
    long lastHeard;

    /** The names in its last heartbeat. */
    List<?> sources = List.of();

    Colleague(String instance, String name) {
        this.instance = instance;
        this.name = name;
    }
}
