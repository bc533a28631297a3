package io.gnssbroker.server.auth;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** How many of something each key holds right now. A key at zero takes no room. Safe for any thread. */
final class Counts<K> {
    private final Map<K, Integer> counts = new ConcurrentHashMap<>();

    /** Adds one, and returns the new count. */
    int add(K key) {
        return counts.merge(key, 1, Integer::sum);
    }

    void remove(K key) {
        counts.computeIfPresent(key, (same, count) -> count == 1 ? null : count - 1);
    }

    int of(K key) {
        return counts.getOrDefault(key, 0);
    }
}
