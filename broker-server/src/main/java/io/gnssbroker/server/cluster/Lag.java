package io.gnssbroker.server.cluster;

/**
 * Tells how long a message from one broker was held up, with no common clock: by how much later it came, against the
 * sender's own clock, than the quickest message so far. Safe for any thread.
 */
final class Lag {
    /** Later than this, a message has sat in a dead connection or a stalled server. */
    private static final long STALE_MILLIS = 1000;

    /** The record is forgotten by one part in this many, which is far more than two clocks drift apart. */
    private static final double DRIFT = 1000;

    private double quickest = Double.POSITIVE_INFINITY;
    private long updated;

    /** Takes a message's sending time and its arrival time, each in milliseconds of its own broker's clock. */
    synchronized boolean isStale(long sent, long now) {
        quickest = Math.min(quickest + Math.max(0, now - updated) / DRIFT, (double) (now - sent));
        updated = now;
        return now - sent - quickest > STALE_MILLIS;
    }
}
