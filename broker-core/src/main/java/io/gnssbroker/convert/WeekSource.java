package io.gnssbroker.convert;

import java.util.Locale;

/** Where the week of RTCM observations, which carry none, was taken from. */
public enum WeekSource {
    /** An ephemeris, or a message with a date. */
    STREAM,
    /** The date that the converter was given. */
    DATE,
    /** The converter's clock. */
    CLOCK;

    /** Returns the name used in the status. */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
