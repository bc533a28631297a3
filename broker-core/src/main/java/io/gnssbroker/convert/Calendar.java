package io.gnssbroker.convert;

import static io.gnssbroker.convert.GpsTime.HOUR;
import static io.gnssbroker.convert.GpsTime.WEEK;

import java.time.Clock;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Gives RTCM's times their week: from what the stream hints at, else from a date, else from a clock. Once chosen, the
 * week follows the observations across each rollover. Owned by its converter's thread.
 */
final class Calendar {
    /** A hint whose time of week is further than this from the observations' is a stale ephemeris. */
    static final long HINT_REACH = 6 * HOUR;

    private static final int MAX_HINTS = 64;

    /** How many hints in a row overturn a week that the stream itself gave. */
    private static final int DISSENT = 3;

    private static final long ERA = 1024 * WEEK;
    private static final long NONE = Long.MIN_VALUE;

    /** A clock that shows less has not been set, as on a computer with no battery. */
    private static final long EARLIEST_TODAY =
            GpsTime.of(LocalDate.of(2026, 1, 1).atStartOfDay());

    final LeapSeconds leapSeconds = new LeapSeconds();

    private final Clock clock;
    private final @Nullable LocalDate date;
    private final ConversionListener listener;

    /** The hints since the last observation. */
    private final Queue<Long> hints = new ArrayDeque<>();

    private long latestHint = NONE;
    private long latestFullHint = NONE;
    private int dissent;

    /** The time of the last observation, and where its week is from; null before the first. */
    private long observed;

    private @Nullable WeekSource source;
    private long clockWhenObserved;
    private @Nullable WeekSource announced;

    Calendar(Clock clock, @Nullable LocalDate date, ConversionListener listener) {
        this.clock = clock;
        this.date = date;
        this.listener = listener;
    }

    /** Notes a time that the stream gives in full, and that should be within hours of its observations. */
    void hint(long time) {
        latestFullHint = time;
        hintFromShortWeek(time);
    }

    /** Notes a time whose era was chosen by {@link #inEra}. */
    void hintFromShortWeek(long time) {
        if (hints.size() == MAX_HINTS) {
            hints.remove();
        }
        hints.add(time);
        latestHint = Math.max(latestHint, time);
    }

    /** Returns the full time of an observation. */
    long observe(long timeOfWeek) {
        long clockNow = clock.millis();
        if (source == null || (source == WeekSource.CLOCK && Math.abs(clockNow - clockWhenObserved) > HOUR)) {
            observed = fallback();
            source = fallbackSource();
        }
        clockWhenObserved = clockNow;
        observed = GpsTime.nearest(observed, timeOfWeek, WEEK);
        for (long hint : hints) {
            long hinted = GpsTime.nearest(hint, timeOfWeek, WEEK);
            if (Math.abs(hinted - hint) <= HINT_REACH
                    && (hinted == observed || source != WeekSource.STREAM || ++dissent == DISSENT)) {
                observed = hinted;
                source = WeekSource.STREAM;
                dissent = 0;
            }
        }
        hints.clear();
        latestHint = NONE;
        return observed;
    }

    /** Returns the best estimate of the stream's present time. */
    long now() {
        if (source != WeekSource.STREAM && !hints.isEmpty()) {
            return latestHint;
        }
        return source != null ? observed : fallback();
    }

    int leapSecondsNow() {
        return leapSeconds.at(now());
    }

    /** Returns where the week of {@link #now} is from. */
    WeekSource source() {
        return !hints.isEmpty() ? WeekSource.STREAM : source != null ? source : fallbackSource();
    }

    /** Returns whether a hint has agreed with an observation. */
    boolean isSettled() {
        return source == WeekSource.STREAM;
    }

    /** Completes a time whose week is modulo 1024. By the clock alone, a stream may be old but not from the future. */
    long inEra(long time) {
        long reference = latestFullHint != NONE
                ? latestFullHint
                : date != null ? fallback() : Math.max(fallback(), EARLIEST_TODAY) + 104 * WEEK - ERA / 2;
        return GpsTime.nearest(reference, time, ERA);
    }

    /** Tells the listener, if it is news, where the week of a time that is being written is from. */
    void announce(long time) {
        if (announced != source()) {
            announced = source();
            listener.weekChosen(announced, GpsTime.week(time), GpsTime.date(time));
        }
    }

    /** Like {@link #announce}, for a stream that has had nothing but ephemerides. */
    void announceWithoutObservations() {
        if (source == null) {
            announce(now());
        }
    }

    private long fallback() {
        return date != null ? GpsTime.of(date.atTime(12, 0)) : GpsTime.ofUnixMillis(clock.millis());
    }

    private WeekSource fallbackSource() {
        return date != null ? WeekSource.DATE : WeekSource.CLOCK;
    }
}
