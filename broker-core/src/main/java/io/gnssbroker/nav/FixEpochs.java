package io.gnssbroker.nav;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sorts one receiver's messages into epochs, and reports each epoch once. A reader calls one of the {@code at} methods
 * with a message's time, fills in the draft that it gets, and then calls {@link #taken}.
 */
final class FixEpochs {
    /** Stands for a time that a message or an epoch does not have. */
    static final long UNKNOWN = Long.MIN_VALUE;

    private static final long DAY = 86_400_000;
    private static final long GPS_EPOCH = Instant.parse("1980-01-06T00:00:00Z").toEpochMilli();

    /** NMEA rounds to hundredths of a second what UBX gives in milliseconds. */
    private static final long ROUNDING = 9;

    /** The first GPS week of each leap second since 2006; the count was 13 before them. */
    private static final int[] LEAP_WEEKS = {1356, 1513, 1695, 1852, 1930};

    private static final int LEAP_SECONDS_BEFORE = 13;
    private static final int MAX_LEAP_SECONDS = 60;

    private final Consumer<NavMessage> out;
    private final Runnable epochEnded;

    /** The kinds of message in this epoch and the one before, and those in both of the two before this. */
    private Set<Object> parts = new HashSet<>();

    private Set<Object> previousParts = Set.of();
    private Set<Object> expectedParts = Set.of();

    private FixDraft draft = new FixDraft();
    private boolean reported;
    private String sender = "-";

    /** Once a receiver has spoken UBX its talker is not used, so that the topic stays the same. */
    private boolean senderIsBinary;

    /** The epoch's millisecond of the GPS week and of the UTC day, as far as its messages gave them. */
    private long tow = UNKNOWN;

    private long utc = UNKNOWN;

    /** A recent time in Unix milliseconds, which dates every time of day within twelve hours of it. */
    private long recent = UNKNOWN;

    private long leapMillis = 1000L * (LEAP_SECONDS_BEFORE + LEAP_WEEKS.length);
    private boolean leapIsFromReceiver;

    FixEpochs(Consumer<NavMessage> out, Runnable epochEnded) {
        this.out = out;
        this.epochEnded = epochEnded;
    }

    /** Opens a binary message. A receiver that has no time yet sends 0 in every epoch. */
    FixDraft atTow(Object part, long millis, String from) {
        boolean same = tow != UNKNOWN
                ? tow == millis
                : utc == UNKNOWN || Math.abs(apart(millis - leapMillis, utc)) <= ROUNDING;
        enter(part, !same || (millis == 0 && parts.contains(part)));
        tow = millis;
        sender = from;
        senderIsBinary = true;
        return draft;
    }

    /** Opens a sentence. Without a time, only its coming again starts an epoch. */
    FixDraft atUtc(Object part, @Nullable LocalTime time, String from) {
        if (time == null) {
            enter(part, utc == UNKNOWN && tow == UNKNOWN && parts.contains(part));
        } else {
            long millis = time.toNanoOfDay() / 1_000_000;
            long known = utc != UNKNOWN ? utc : tow != UNKNOWN ? tow - leapMillis : millis;
            boolean untimedRepeat = utc == UNKNOWN && tow == UNKNOWN && parts.contains(part);
            enter(part, untimedRepeat || Math.abs(apart(millis, known)) > ROUNDING);
            utc = utc == UNKNOWN ? millis : utc;
        }
        sender = senderIsBinary || draft.hasPositionMessage() ? sender : from;
        return draft;
    }

    /** Opens a position sentence whose time is empty: one that comes again is of a new epoch, whatever came before. */
    void restartIfSeen(Object part) {
        if (parts.contains(part)) {
            next();
        }
    }

    /** Takes the GPS week of the current epoch. */
    void week(int week) {
        if (tow == UNKNOWN || week <= 0) {
            return;
        }
        if (!leapIsFromReceiver) {
            leapMillis = 1000L * LEAP_SECONDS_BEFORE;
            for (int first : LEAP_WEEKS) {
                leapMillis += week >= first ? 1000 : 0;
            }
        }
        recent = GPS_EPOCH + 7 * DAY * week + tow - leapMillis;
    }

    void leapSeconds(long seconds) {
        if (seconds >= 0 && seconds <= MAX_LEAP_SECONDS) {
            leapMillis = 1000 * seconds;
            leapIsFromReceiver = true;
        }
    }

    /** Takes the UTC date of the current epoch, whose time of day is known. */
    void date(@Nullable LocalDate date) {
        if (date != null && utc != UNKNOWN) {
            recent = date.toEpochDay() * DAY + utc;
        }
    }

    /** Takes a binary message's calendar time, from which the leap seconds follow. */
    void calendar(int year, int month, int day, int hour, int minute, int second, long nanos) {
        LocalDate date = dateOrNull(year, month, day);
        if (date != null && hour < 24 && minute < 60 && second <= 60) {
            recent = date.toEpochDay() * DAY + 1000L * (3600 * hour + 60 * minute + second) + Math.round(nanos / 1e6);
            utc = Math.floorMod(recent, DAY);
            leapSeconds(Math.round(apart(tow, utc) / 1000.0));
        }
    }

    static @Nullable LocalDate dateOrNull(int year, int month, int day) {
        boolean valid = year >= 1980 && year <= 9999 && month >= 1 && month <= 12 && day >= 1;
        return valid && day <= LocalDate.of(year, month, 1).lengthOfMonth() ? LocalDate.of(year, month, day) : null;
    }

    /** Closes a message, and reports the epoch if that was the last one expected. */
    void taken() {
        if (!reported && !expectedParts.isEmpty() && parts.containsAll(expectedParts)) {
            flush();
        }
    }

    void flush() {
        if (reported || !draft.hasPositionMessage()) {
            return;
        }
        reported = true;
        long ofDay = utc != UNKNOWN ? utc : tow > 0 ? tow - leapMillis : UNKNOWN;
        boolean dated = ofDay != UNKNOWN && recent != UNKNOWN;
        recent += dated ? apart(ofDay, recent) : 0;
        out.accept(draft.toFix(sender, dated ? Instant.ofEpochMilli(recent) : null));
    }

    private void enter(Object part, boolean newEpoch) {
        if (newEpoch) {
            next();
        }
        parts.add(part);
    }

    private void next() {
        flush();
        epochEnded.run();
        if (draft.hasPositionMessage()) {
            // A message that comes only now and then is not waited for.
            expectedParts = new HashSet<>(parts);
            expectedParts.retainAll(previousParts);
            previousParts = parts;
        }
        parts = new HashSet<>();
        draft = new FixDraft();
        reported = false;
        tow = UNKNOWN;
        utc = UNKNOWN;
    }

    /** Returns a - b, taking both as times of day. */
    private static long apart(long a, long b) {
        return Math.floorMod(a - b + DAY / 2, DAY) - DAY / 2;
    }
}
