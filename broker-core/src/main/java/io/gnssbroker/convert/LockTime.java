package io.gnssbroker.convert;

/**
 * How long a carrier has been tracked without a slip, as far as an indicator tells.
 *
 * @param least in milliseconds
 * @param most in milliseconds; {@link #UNBOUNDED} for an indicator at the end of its scale
 */
record LockTime(long least, long most) {
    static final long UNBOUNDED = Long.MAX_VALUE;

    private static final int LAST_COARSE = 15;
    private static final int LAST_FINE = 704;
    private static final int LAST_LEGACY = 127;
    private static final int LAST_RAWX = 64_500;

    /** Reads DF402, which SBP uses too. */
    static LockTime ofCoarse(int indicator) {
        return new LockTime(
                indicator == 0 ? 0 : 16L << indicator, indicator == LAST_COARSE ? UNBOUNDED : (32L << indicator) - 1);
    }

    /** Reads DF407. Its reserved values count as the longest time. */
    static LockTime ofFine(int indicator) {
        return indicator >= LAST_FINE
                ? new LockTime(fineMillis(LAST_FINE), UNBOUNDED)
                : new LockTime(fineMillis(indicator), fineMillis(indicator + 1) - 1);
    }

    /** Reads the indicator of 1001-1012. */
    static LockTime ofLegacy(int indicator) {
        return new LockTime(
                legacyMillis(indicator), indicator == LAST_LEGACY ? UNBOUNDED : legacyMillis(indicator + 1) - 1);
    }

    static LockTime ofRawx(int millis) {
        return new LockTime(millis, millis >= LAST_RAWX ? UNBOUNDED : millis);
    }

    /** Returns DF402, rounded down. */
    static int coarse(long millis) {
        return millis < 32 ? 0 : Math.min(log2(millis) - 4, LAST_COARSE);
    }

    /** Returns DF407, rounded down. */
    static int fine(long millis) {
        int shift = millis < 64 ? 0 : log2(millis) - 5;
        return (int) Math.min((millis >> shift) + 32L * shift, LAST_FINE);
    }

    private static long fineMillis(int indicator) {
        int shift = Math.max(indicator / 32 - 1, 0);
        return (indicator - 32L * shift) << shift;
    }

    /** The step starts at a second and doubles after every 24 values. */
    private static long legacyMillis(int indicator) {
        long step = 1L << (indicator / 24);
        return 1000 * (indicator == LAST_LEGACY ? 937 : 24 * (step - 1) + step * (indicator % 24));
    }

    private static int log2(long value) {
        return Long.SIZE - 1 - Long.numberOfLeadingZeros(value);
    }
}
