package io.gnssbroker.convert;

/** A signed RTCM field whose lowest value means that there is none. */
record Scale(int bits, double step) {
    long none() {
        return -(1L << (bits - 1));
    }

    /** Returns what a wire value stands for, or NaN. */
    double read(long value) {
        return value == none() ? Double.NaN : value * step;
    }

    /** Returns whether a value can be written to within a step, as the last ones of a finer field can. */
    boolean holds(double value) {
        return Math.abs(value / step) <= -none();
    }

    /** Returns the nearest wire value, or the one for none. */
    long write(double value) {
        return holds(value) ? Math.max(none() + 1, Math.min(Math.round(value / step), -none() - 1)) : none();
    }
}
