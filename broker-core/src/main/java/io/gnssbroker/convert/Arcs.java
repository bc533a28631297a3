package io.gnssbroker.convert;

import java.util.HashMap;
import java.util.Map;

/**
 * Follows each signal's phase from one written epoch to the next, so that the lock times written show every slip and
 * no other. It holds at most one entry for each signal of each satellite. Owned by its converter's thread.
 */
final class Arcs {
    private static final long NEVER = Long.MIN_VALUE / 2;

    private final Map<Integer, Arc> arcs = new HashMap<>();
    private long allBroken = NEVER;
    private long latest = NEVER;

    /** One signal, as of the last epoch that had it. */
    static final class Arc {
        /** Whole cycles that the writer takes off the phase; NaN from each slip until it chooses anew. */
        double offset = Double.NaN;

        private long time;
        private long stated;
        private int number;

        /** How long the receiver has had lock, at least. */
        private long locked;

        /** When the phase was last broken in a way that the receiver's lock time does not show. */
        private long broken = NEVER;

        private long written;

        /** Returns the lock time to write, in milliseconds. */
        long lockMillis() {
            return written;
        }

        /** Makes the present epoch a slip. */
        void breakNow() {
            broken = time;
            written = 0;
        }
    }

    /**
     * Forgets every signal, because the epoch at {@code time} comes from another supplier.
     *
     * @param slip whether to make that epoch a slip of every signal, as the rover cannot tell the suppliers apart
     */
    void restart(long time, boolean slip) {
        arcs.clear();
        allBroken = slip ? time : NEVER;
        latest = time;
    }

    /** Moves a signal on to an epoch in which it is about to be written. */
    Arc advance(Observation observation, long now) {
        long time = steady(now);
        LockTime lock = observation.lock();
        Arc arc = arcs.get(observation.key());
        if (arc == null) {
            arc = new Arc();
            arc.broken = allBroken;
            arc.locked = lock.least();
            arc.written = Math.min(arc.locked, time - arc.broken);
            arcs.put(observation.key(), arc);
        } else {
            follow(arc, observation, time);
        }
        arc.time = time;
        arc.stated = lock.least();
        arc.number = observation.arc();
        return arc;
    }

    private static void follow(Arc arc, Observation observation, long time) {
        LockTime lock = observation.lock();
        long elapsed = time - arc.time;
        boolean slipped = lock.least() < arc.stated;
        if (observation.arc() != arc.number) {
            arc.broken = time;
        }
        if (slipped || arc.broken == time) {
            arc.offset = Double.NaN;
        }
        // A fine indicator that stood still, as a coarse or saturated source's does, would read as a slip.
        boolean unbroken = !slipped && lock.least() >= elapsed;
        arc.locked = unbroken ? Math.max(lock.least(), Math.min(arc.locked + elapsed, lock.most())) : lock.least();
        long millis = Math.min(arc.locked, time - arc.broken);
        // A slip within one step of a coarse indicator would not show.
        arc.written = slipped && LockTime.coarse(millis) >= LockTime.coarse(arc.written) ? 0 : millis;
    }

    /** Returns a time that never runs backward, and does not jump when the week is corrected. */
    private long steady(long time) {
        if (latest == NEVER) {
            latest = time;
        }
        long step = GpsTime.nearest(0, time - latest, GpsTime.WEEK);
        if (step < 0) {
            arcs.clear();
            allBroken = NEVER;
        }
        latest += step;
        return latest;
    }
}
