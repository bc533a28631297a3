package io.gnssbroker.server.auth;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Keeps refusals from filling the log, as str2str would, which redials every 10 s for ever. Safe for any thread. */
final class RefusalLog {
    private static final long PERIOD = TimeUnit.MINUTES.toNanos(10);
    private static final int MAX_LINES = 100;

    private final LongSupplier clock;
    private final Set<List<String>> said = new HashSet<>();
    private long since;

    RefusalLog(LongSupplier clock) {
        this.clock = clock;
        since = clock.getAsLong();
    }

    /** Returns whether to log this: once a period for an address and a reason, and only so many lines in all. */
    synchronized boolean admits(String address, String reason) {
        long now = clock.getAsLong();
        if (now - since >= PERIOD) {
            since = now;
            said.clear();
        }
        return said.size() < MAX_LINES && said.add(List.of(address, reason));
    }
}
