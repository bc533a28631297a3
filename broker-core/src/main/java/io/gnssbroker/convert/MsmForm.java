package io.gnssbroker.convert;

import static io.gnssbroker.convert.Observation.LIGHT_MILLISECOND;

/**
 * The fields of the cells of MSM4 and MSM5, or of MSM6 and MSM7.
 *
 * @param cn0Steps steps in a dB-Hz
 */
record MsmForm(Scale range, Scale phase, int cn0Steps, boolean fineLock) {
    private static final MsmForm STANDARD = new MsmForm(
            new Scale(15, 0x1p-24 * LIGHT_MILLISECOND), new Scale(22, 0x1p-29 * LIGHT_MILLISECOND), 1, false);
    private static final MsmForm EXTENDED = new MsmForm(
            new Scale(20, 0x1p-29 * LIGHT_MILLISECOND), new Scale(24, 0x1p-31 * LIGHT_MILLISECOND), 16, true);

    /** Metres in a step of the rough range, of which a millisecond has {@link #ROUGH_STEPS}. */
    static final double ROUGH_STEP = 0x1p-10 * LIGHT_MILLISECOND;

    static final int ROUGH_STEPS = 1024;
    static final int NO_WHOLE_RANGE = 255;
    static final int MAX_CELLS = 64;
    static final Scale ROUGH_RATE = new Scale(14, 1);
    static final Scale FINE_RATE = new Scale(15, 0.0001);

    static MsmForm ofLevel(int level) {
        return level >= 6 ? EXTENDED : STANDARD;
    }

    /** Returns whether a level has rates and GLONASS channels. */
    static boolean hasRates(int level) {
        return level == 5 || level == 7;
    }

    LockTime readLock(long indicator) {
        return fineLock ? LockTime.ofFine((int) indicator) : LockTime.ofCoarse((int) indicator);
    }

    long writeLock(long millis) {
        return fineLock ? LockTime.fine(millis) : LockTime.coarse(millis);
    }
}
