package io.gnssbroker.relay;

import java.util.concurrent.atomic.LongAdder;

/** What the relay has done for all rovers of one link. Safe for any thread. */
public final class Tally {
    final LongAdder epochsSent = new LongAdder();
    final LongAdder epochsDropped = new LongAdder();
    final LongAdder framesDropped = new LongAdder();
    final LongAdder switches = new LongAdder();
    final LongAdder ageNanos = new LongAdder();

    public long epochsSent() {
        return epochsSent.sum();
    }

    public long epochsDropped() {
        return epochsDropped.sum();
    }

    /** Returns the frames of every kind that a slow link did not get. */
    public long framesDropped() {
        return framesDropped.sum();
    }

    /** Returns how often a rover was moved to another base. */
    public long switches() {
        return switches.sum();
    }

    /** Returns the seconds from arrival to sending, summed over the epochs sent. */
    public double ageSeconds() {
        return ageNanos.sum() / 1e9;
    }
}
