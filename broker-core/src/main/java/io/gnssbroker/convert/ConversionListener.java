package io.gnssbroker.convert;

import java.time.LocalDate;

/** Hears what a {@link Converter} cannot put in its output. It is called on the converter's thread. */
public interface ConversionListener {
    /**
     * Tells of one signal or message that is left out.
     *
     * @param what a signal such as {@code R07 1C}, or a message such as {@code rtcm3 1033}
     */
    default void leftOut(Omission reason, String what) {}

    /** Tells where the week comes from, when one is first needed and whenever the source changes. */
    default void weekChosen(WeekSource source, int gpsWeek, LocalDate date) {}
}
