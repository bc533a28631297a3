package io.gnssbroker.server.auth;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Counts failures by key, for a minute from each key's first. Past its bound it forgets the oldest. Not thread-safe. */
final class Failures {
    private static final int MAX_KEYS = 16_384;
    private static final long WINDOW = TimeUnit.MINUTES.toNanos(1);

    private record Count(long since, int failures) {}

    private final LongSupplier clock;
    private final Map<Object, Count> counts = new LinkedHashMap<>();

    Failures(LongSupplier clock) {
        this.clock = clock;
    }

    int of(Object key) {
        Count count = counts.get(key);
        if (count != null && clock.getAsLong() - count.since >= WINDOW) {
            counts.remove(key);
            return 0;
        }
        return count == null ? 0 : count.failures;
    }

    /** Adds one, and returns the new count. */
    int add(Object key) {
        int failures = of(key) + 1;
        counts.merge(key, new Count(clock.getAsLong(), 1), (old, first) -> new Count(old.since, failures));
        if (counts.size() > MAX_KEYS) {
            counts.remove(counts.keySet().iterator().next());
        }
        return failures;
    }
}
