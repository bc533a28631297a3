package io.gnssbroker.relay;

import java.util.concurrent.TimeUnit;

/**
 * How regularly a base's epochs come. Times are monotonic nanoseconds.
 *
 * @param beating whether there has been any epoch
 * @param last when the last one came, or when the wait for the first began
 * @param time the last one's time of day in milliseconds
 * @param step the milliseconds between the last two
 * @param period the usual time between epochs, taken from their own times, since arrivals can bunch
 * @param steadySince since when none has been missed
 */
record Pulse(boolean beating, long last, int time, int step, long period, long steadySince) {
    private static final long GRACE = TimeUnit.MILLISECONDS.toNanos(1500);
    private static final long JITTER = TimeUnit.MILLISECONDS.toNanos(400);
    private static final long STEADY = TimeUnit.SECONDS.toNanos(10);
    private static final int MAX_STEP_MILLIS = 120_000;

    /** SSR messages come at several rates; services send the fastest of them at least this often. */
    private static final long SSR_PERIOD = TimeUnit.SECONDS.toNanos(10);

    static Pulse awaited(long now) {
        return new Pulse(false, now, -1, 0, TimeUnit.SECONDS.toNanos(1), now);
    }

    Pulse afterEpoch(long now, int epochTime) {
        if (epochTime == time) {
            return this;
        }
        int newStep = time < 0 ? 0 : Math.floorMod(epochTime - time, Headers.DAY_MILLIS);
        long stepNanos = TimeUnit.MILLISECONDS.toNanos(newStep);
        // One long step is a missed epoch; two alike are a slower rate.
        boolean usual =
                newStep > 0 && newStep <= MAX_STEP_MILLIS && (step == 0 || newStep == step || stepNanos < period);
        return new Pulse(true, now, epochTime, newStep, usual ? stepNanos : period, steadySince(now));
    }

    /** Takes someone's word that the epochs come, unseen. */
    Pulse vouchedFor(long now) {
        return new Pulse(true, now, -1, 0, period, steadySince(now));
    }

    /** Counts an SSR unit as a beat, unless the stream has observations to go by. */
    Pulse afterSsr(long now) {
        return time >= 0 ? this : new Pulse(true, now, -1, 0, SSR_PERIOD, steadySince(now));
    }

    private long steadySince(long now) {
        return beating && now - last <= period + period / 2 + JITTER ? steadySince : now;
    }

    boolean isOverdue(long now) {
        return now - last > period + GRACE;
    }

    boolean isLive(long now) {
        return beating && !isOverdue(now);
    }

    boolean isSteady(long now) {
        return isLive(now) && last - steadySince >= STEADY;
    }
}
