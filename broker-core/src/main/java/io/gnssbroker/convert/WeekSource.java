package io.gnssbroker.convert;

/** Where the week of RTCM observations, which carry none, was taken from. */
public enum WeekSource {
    /** An ephemeris, or a message with a date. */
    STREAM,
    /** The date that the converter was given. */
    DATE,
    /** The converter's clock. */
    CLOCK
}
