package io.gnssbroker.convert;

/**
 * One signal of one satellite at one epoch. A measurement that is missing is NaN.
 *
 * @param range the pseudorange in metres
 * @param phase in metres, growing with the range
 * @param rate in metres a second, positive when the satellite recedes
 * @param cn0 in dB-Hz; 0 if unknown
 * @param arc a number whose change breaks the phase even though the lock time runs on
 * @param roughRange the range in metres about which MSM coded this observation; NaN from any other source
 */
record Observation(
        Signal signal,
        int satellite,
        double range,
        double phase,
        double rate,
        double cn0,
        LockTime lock,
        boolean halfCycleResolved,
        int arc,
        double roughRange) {

    /** The distance light travels in a millisecond. */
    static final double LIGHT_MILLISECOND = Signal.SPEED_OF_LIGHT / 1000;

    /** Returns a number that orders observations by system, satellite and signal.  */
    static int key(Signal signal, int satellite) {
        return signal.constellation().msmBase << 13 | satellite << 6 | signal.id();
    }

    int key() {
        return key(signal, satellite);
    }

    boolean sharesSatellite(Observation other) {
        return satellite == other.satellite && signal.constellation() == other.signal.constellation();
    }

    boolean hasRange() {
        return Double.isFinite(range);
    }

    boolean hasPhase() {
        return Double.isFinite(phase);
    }
}
