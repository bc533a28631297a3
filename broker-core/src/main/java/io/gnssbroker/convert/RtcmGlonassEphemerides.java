package io.gnssbroker.convert;

import static io.gnssbroker.convert.GpsTime.DAY;
import static io.gnssbroker.convert.GpsTime.MOSCOW;

import io.gnssbroker.convert.Ephemeris.Glonass;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads and writes 1020. */
final class RtcmGlonassEphemerides {
    static final int TYPE = 1020;

    private static final List<String> AXES = List.of("x", "y", "z");
    private static final double KILOMETRE = 1000;

    /** For each P1, the time between updates and the ten minutes that Swift's devices add. 0 says nothing. */
    private static final List<Long> FIT_SECONDS = List.of(4200L, 2400L, 3300L, 4200L);

    /** The day number counts from the start of a leap year. */
    private static final long LEAP_YEAR = GpsTime.of(LocalDate.of(1996, 1, 1).atStartOfDay());

    private static final long FOUR_YEARS = 1461 * DAY;

    private RtcmGlonassEphemerides() {}

    static Glonass read(Message message, Calendar calendar) {
        return new Glonass(
                message.getInt("satellite"),
                toe(message, calendar),
                message.getInt("channel") - Channels.BIAS,
                Accuracy.FT.metres(message.getInt("ft")),
                FIT_SECONDS.get(message.getInt("p1")),
                !message.getBoolean("health") && !message.getBoolean("ln3"),
                message.getScaled("gamma"),
                message.getScaled("tau"),
                message.getScaled("delta_tau"),
                vector(message, ""),
                vector(message, "v"),
                vector(message, "a"));
    }

    /** The day number dates a stale ephemeris rightly, but many senders leave it 0 or fill it with noise. */
    private static long toe(Message message, Calendar calendar) {
        long now = calendar.now();
        long ofDay = message.getLong("tb") * Glonass.INTERVAL - MOSCOW;
        long day = message.getLong("nt");
        long dated = GpsTime.nearest(now, LEAP_YEAR + (day - 1) * DAY + ofDay, FOUR_YEARS);
        long utc =
                day > 0 && dated < now - DAY / 2 && dated > now - 30 * DAY ? dated : GpsTime.nearest(now, ofDay, DAY);
        return utc + calendar.leapSeconds.at(utc) * GpsTime.SECOND;
    }

    /**
     * Builds the message for an ephemeris. What SBP lacks, such as the frame time and the day, is zero.
     *
     * @throws IllegalArgumentException if a value does not fit
     */
    static Frame write(Glonass ephemeris) {
        Map<String, Object> fields = new HashMap<>();
        fields.put("satellite", ephemeris.satellite());
        fields.put("channel", ephemeris.channel() + Channels.BIAS);
        fields.put("tb", ephemeris.interval());
        fields.put("p1", Math.max(FIT_SECONDS.lastIndexOf(ephemeris.fitSeconds()), 0));
        fields.put("ft", Accuracy.FT.index(ephemeris.accuracy()));
        fields.put("health", !ephemeris.healthy());
        fields.put("ln3", !ephemeris.healthy());
        // It is marked as not available, but 0 would read as a fault to a rover that does not look at the mark.
        fields.put("almanac_health", 1);
        fields.put("gamma", Messages.scaled(ephemeris.gamma()));
        fields.put("tau", Messages.scaled(ephemeris.tau()));
        fields.put("delta_tau", Messages.scaled(ephemeris.deltaTau()));
        for (int i = 0; i < AXES.size(); i++) {
            fields.put(AXES.get(i), Messages.scaled(ephemeris.position().get(i) / KILOMETRE));
            fields.put("v" + AXES.get(i), Messages.scaled(ephemeris.velocity().get(i) / KILOMETRE));
            fields.put(
                    "a" + AXES.get(i), Messages.scaled(ephemeris.acceleration().get(i) / KILOMETRE));
        }
        return Messages.rtcm3(TYPE, fields);
    }

    private static List<Double> vector(Message message, String prefix) {
        return AXES.stream()
                .map(axis -> message.getScaled(prefix + axis) * KILOMETRE)
                .toList();
    }
}
