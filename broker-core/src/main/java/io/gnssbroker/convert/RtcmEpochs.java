package io.gnssbroker.convert;

import static io.gnssbroker.convert.GpsTime.DAY;
import static io.gnssbroker.convert.GpsTime.MOSCOW;
import static io.gnssbroker.convert.GpsTime.SECOND;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one station's RTCM observations into epochs, keeping for each system the message type that holds the most.
 * Owned by its converter's thread.
 */
final class RtcmEpochs {
    /** Seven systems of 64 satellites with eight signals each would need 56. */
    private static final int MAX_MESSAGES = 64;

    /** The messages of one epoch, with its time as in {@link Epoch}. */
    record Group(long time, int leapSeconds, boolean dayKnown, List<RtcmHeader> messages) {
        /** Returns whether the messages are a well-formed MSM4 epoch as they are. */
        boolean isMsm4() {
            RtcmHeader last = messages.get(messages.size() - 1);
            return messages.stream().allMatch(each -> each.level() == 4 && each.moreFollow() != each.equals(last));
        }
    }

    private final Calendar calendar;
    private final Omissions omissions;
    private final Consumer<Group> out;
    private final Map<Constellation, Preference> preferences = new EnumMap<>(Constellation.class);
    private final List<RtcmHeader> open = new ArrayList<>();
    private List<RtcmHeader> closed = List.of();

    /** Types that claim to end an epoch although more follow, as where legacy messages and MSM are chained apart. */
    private final Set<Integer> falseEnds = new HashSet<>();

    /** The latest message, wanted or not, and the one that ended the last epoch. */
    private @Nullable RtcmHeader previous;

    private int lastEnd;

    RtcmEpochs(Calendar calendar, Omissions omissions, Consumer<Group> out) {
        this.calendar = calendar;
        this.omissions = omissions;
        this.out = out;
    }

    void add(RtcmHeader header) {
        if (hasGpsTimeForBeidou(header)) {
            omissions.add(Omission.WRONG_TIME, header.frame());
        } else {
            learnLeapSeconds(header);
            if (!open.isEmpty() && !isSameTime(open.get(0), header)) {
                if (previous != null && !previous.moreFollow()) {
                    falseEnds.remove(previous.type());
                }
                flush();
            }
            keepIfWanted(header);
        }
        previous = header;
        if (!open.isEmpty() && !header.moreFollow() && !falseEnds.contains(header.type())) {
            lastEnd = header.type();
            flush();
        }
    }

    /** Ends the open epoch, if there is one. */
    void flush() {
        if (!open.isEmpty()) {
            closed = takeOpen();
            out.accept(group(closed));
        }
    }

    /** Removes and returns the messages of the open epoch. */
    List<RtcmHeader> takeOpen() {
        List<RtcmHeader> messages = List.copyOf(open);
        open.clear();
        return messages;
    }

    private void keepIfWanted(RtcmHeader header) {
        Preference preference = preferences.computeIfAbsent(header.constellation(), c -> new Preference());
        boolean admitted = preference.admits(header.type(), header.rank(), timeOfDay(header));
        if (!admitted || open.size() == MAX_MESSAGES) {
            omissions.add(Omission.DUPLICATE, header.frame());
        } else if (header.rank() == 0) {
            omissions.add(Omission.NO_WHOLE_RANGE, header.frame());
        } else if (open.isEmpty() && !closed.isEmpty() && isSameTime(closed.get(0), header)) {
            if (closed.stream().noneMatch(sent -> sent.type() == header.type())) {
                falseEnds.add(lastEnd);
            }
            omissions.add(Omission.DUPLICATE, header.frame());
        } else {
            for (RtcmHeader earlier : takeOpen()) {
                if (earlier.constellation() == header.constellation() && earlier.type() != header.type()) {
                    omissions.add(Omission.DUPLICATE, earlier.frame());
                } else {
                    open.add(earlier);
                }
            }
            open.add(header);
        }
    }

    /** Receivers built to drafts of the standard did this. Read as BeiDou time, it would be an epoch in the future. */
    private boolean hasGpsTimeForBeidou(RtcmHeader header) {
        return header.constellation() == Constellation.BEIDOU
                && previous != null
                && previous.moreFollow()
                && previous.constellation() != Constellation.BEIDOU
                && GpsTime.since(timeOfDay(previous), timeOfDay(header)) == Constellation.BEIDOU.lag();
    }

    private void learnLeapSeconds(RtcmHeader header) {
        boolean chained = previous != null && previous.moreFollow();
        if (chained && !open.isEmpty() && open.stream().allMatch(each -> each.isGlonass() != header.isGlonass())) {
            RtcmHeader gps = header.isGlonass() ? open.get(0) : header;
            RtcmHeader glonass = header.isGlonass() ? header : open.get(0);
            long time = calendar.observe(gps.time());
            calendar.leapSeconds.compare(time, glonass.time(), calendar.source() != WeekSource.CLOCK);
        }
    }

    private boolean isSameTime(RtcmHeader a, RtcmHeader b) {
        return timeOfDay(a) == timeOfDay(b);
    }

    private long timeOfDay(RtcmHeader header) {
        return header.timeOfDay(calendar.leapSecondsNow());
    }

    private Group group(List<RtcmHeader> messages) {
        for (RtcmHeader header : messages) {
            if (!header.isGlonass()) {
                // Taken first: a hint that moves the week must not move GLONASS within its epoch.
                int leapSeconds = calendar.leapSecondsNow();
                return new Group(calendar.observe(header.time()), leapSeconds, true, messages);
            }
        }
        RtcmHeader glonass = messages.get(0);
        boolean dayKnown = glonass.day() != RtcmHeader.UNKNOWN_DAY;
        long utc = dayKnown
                ? glonass.day() * DAY + glonass.time() - MOSCOW
                : GpsTime.nearest(calendar.now(), glonass.time() - MOSCOW, DAY);
        long roughly = calendar.observe(GpsTime.ofWeek(utc));
        int leapSeconds = calendar.leapSeconds.at(roughly + calendar.leapSecondsNow() * SECOND + SECOND);
        return new Group(roughly + leapSeconds * SECOND, leapSeconds, dayKnown, messages);
    }
}
