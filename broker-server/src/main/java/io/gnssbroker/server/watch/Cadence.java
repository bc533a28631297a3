package io.gnssbroker.server.watch;

import java.util.concurrent.TimeUnit;

/** When one kind of message has come, in nanoseconds of any monotonic clock. It belongs to one thread. */
final class Cadence {
    /** What has not come for this long has stopped, unless it is known to come more rarely. */
    static final long RECENT = TimeUnit.SECONDS.toNanos(7);

    private static final long SAME_EPOCH = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long LONGEST_PERIOD = TimeUnit.SECONDS.toNanos(130);

    private boolean seen;
    private long first;
    private long last;
    private long period;

    void note(long now) {
        // After an outage they have not kept coming, and whatever else is due gets its time anew.
        if (!isWithin(period > 0 ? RECENT : LONGEST_PERIOD, now)) {
            first = now;
        }
        if (seen && now - last > SAME_EPOCH) {
            period = now - last <= LONGEST_PERIOD ? now - last : 0;
        }
        seen = true;
        last = now;
    }

    boolean wasEverSeen() {
        return seen;
    }

    boolean isCurrent(long now) {
        return isWithin(RECENT, now);
    }

    /** Returns whether one has come within {@code patience}, or at its own slower rate with at most one missed. */
    boolean isWithin(long patience, long now) {
        return seen && now - last <= Math.max(patience, period * 5 / 2);
    }

    /** Returns for how long they have kept coming. */
    long span() {
        return last - first;
    }

    /** Returns whether the two came side by side, and not one after the other. */
    boolean overlaps(Cadence other) {
        return seen && other.seen && last - other.first > 0 && other.last - first > 0;
    }
}
