package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.link.Link;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What the running NTRIP links need to know of the sources, so that nothing else is worked out. Safe for any thread. */
final class Interest {
    private final Map<Link, String> positions = new ConcurrentHashMap<>();
    private volatile boolean signals;

    void inSignals(boolean wanted) {
        signals = wanted;
    }

    boolean isInSignals() {
        return signals;
    }

    /** Notes that a client wants a source's position. */
    void follow(Link client, String source) {
        positions.put(client, source);
    }

    void unfollow(Link client) {
        positions.remove(client);
    }

    boolean isInPositionOf(String source) {
        return !positions.isEmpty() && positions.containsValue(source);
    }
}
