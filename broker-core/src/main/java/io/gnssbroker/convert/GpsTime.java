package io.gnssbroker.convert;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;

/** Arithmetic on GPS time, which is held as milliseconds since 1980-01-06. */
final class GpsTime {
    static final long SECOND = 1000;
    static final long HOUR = 3600 * SECOND;
    static final long DAY = 24 * HOUR;
    static final long WEEK = 7 * DAY;

    /** GLONASS time less UTC. */
    static final long MOSCOW = 3 * HOUR;

    private static final LocalDate START = LocalDate.of(1980, 1, 6);

    private GpsTime() {}

    /** Returns the time at which a clock that keeps GPS time shows this. */
    static long of(LocalDateTime time) {
        return ofUnixMillis(time.toInstant(ZoneOffset.UTC).toEpochMilli());
    }

    /** Leap seconds are ignored: the result is good for choosing a day or a week. */
    static long ofUnixMillis(long millis) {
        return millis - START.toEpochDay() * DAY;
    }

    static LocalDate date(long time) {
        return START.plusDays(Math.floorDiv(time, DAY));
    }

    static int week(long time) {
        return (int) Math.floorDiv(time, WEEK);
    }

    static long ofWeek(long time) {
        return Math.floorMod(time, WEEK);
    }

    /** Returns the time nearest {@code reference} that equals {@code part} modulo {@code period}. */
    static long nearest(long reference, long part, long period) {
        return reference + Math.floorMod(part - reference + period / 2, period) - period / 2;
    }

    /** Returns by how much one time of day follows another, within half a day either way. */
    static long since(long earlier, long later) {
        return nearest(0, later - earlier, DAY);
    }
}
