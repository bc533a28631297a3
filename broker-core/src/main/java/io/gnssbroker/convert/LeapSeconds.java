package io.gnssbroker.convert;

import java.time.YearMonth;
import java.util.stream.Stream;

/** GPS time less UTC: from the published list, unless the stream knows better. Owned by its converter's thread. */
final class LeapSeconds {
    /** The UTC midnights that followed a leap second, as a clock with no leap seconds counts them. */
    private static final long[] STEPS = Stream.of(
                    198107, 198207, 198307, 198507, 198801, 199001, 199101, 199207, 199307, 199407, 199601, 199707,
                    199901, 200601, 200901, 201207, 201507, 201701)
            .mapToLong(month ->
                    GpsTime.of(YearMonth.of(month / 100, month % 100).atDay(1).atStartOfDay()))
            .toArray();

    private static final int MAX = 60;
    private static final int NONE = -1;

    /** What the stream has shown, while that differs from the list. */
    private int learnt = NONE;

    private boolean confirmed;
    private int suspected = NONE;

    static int listed(long time) {
        int count = STEPS.length;
        while (count > 0 && time < STEPS[count - 1] + count * GpsTime.SECOND) {
            count--;
        }
        return count;
    }

    int at(long time) {
        return learnt != NONE ? learnt : listed(time);
    }

    /** Takes a message's word. A count below the list's is the factory default of a receiver that has just started. */
    void declare(int count, long time) {
        if (count >= listed(time) && count <= MAX) {
            adopt(count, time);
        }
    }

    /**
     * Learns from the GPS and the GLONASS time of two messages that claim to be of one epoch. Lost frames can make
     * neighbouring epochs look like one, so a surprise has to come twice, unless nothing better is known.
     *
     * @param dateIsSure whether the list can be trusted for {@code time}
     */
    void compare(long time, long glonassTimeOfDay, boolean dateIsSure) {
        long utc = glonassTimeOfDay - GpsTime.MOSCOW;
        long difference = GpsTime.since(utc, time);
        if (difference % GpsTime.SECOND != 0 || difference < 0 || difference > MAX * GpsTime.SECOND) {
            return;
        }
        int count = (int) (difference / GpsTime.SECOND);
        boolean justLeapt = count == at(time) + 1 && utc >= 0 && utc <= GpsTime.SECOND;
        boolean expected = count == at(time) || count == listed(time) || count == suspected || justLeapt;
        if (expected || !(confirmed || dateIsSure)) {
            adopt(count, time);
            suspected = NONE;
        } else {
            suspected = count;
        }
    }

    private void adopt(int count, long time) {
        learnt = count == listed(time) ? NONE : count;
        confirmed = true;
    }
}
