package io.gnssbroker.server.sim;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.sim.Constellation.Sighting;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Builds the SBP messages of one solution of a simulated receiver. */
final class Reports {
    static final int SINGLE = 1;
    static final int FLOAT = 3;
    static final int FIXED = 4;

    private static final long WEEK_MILLIS = 604_800_000;

    /** The start of GPS time on the Unix clock, less the leap seconds since. */
    private static final long GPS_EPOCH_MILLIS = 315_964_800_000L - 18_000;

    private static final int SIGNALS_PER_FRAME = 14;
    private static final double LIGHT = 299_792_458;

    /** The SBP signal codes for GPS L1 C/A and L2 CM are the indexes here. */
    private static final double[] CARRIERS = {1575.42e6, 1227.60e6};

    private final int sender;
    private final long time;
    private final long tow;
    private final List<Frame> frames = new ArrayList<>();

    Reports(int sender, long time) {
        this.sender = sender;
        this.time = time;
        tow = time % WEEK_MILLIS;
    }

    static long gpsMillis(long unixMillis) {
        return unixMillis - GPS_EPOCH_MILLIS;
    }

    List<Frame> frames() {
        return frames;
    }

    long tow() {
        return tow;
    }

    void add(String name, Map<String, ?> fields) {
        frames.add(Messages.sbp(name, sender, fields));
    }

    void clock() {
        OffsetDateTime utc = Instant.ofEpochMilli(time + GPS_EPOCH_MILLIS).atOffset(ZoneOffset.UTC);
        add("MSG_GPS_TIME", Map.of("wn", time / WEEK_MILLIS, "tow", tow, "flags", 1));
        add(
                "MSG_UTC_TIME",
                Map.of(
                        "flags",
                        0x11,
                        "tow",
                        tow,
                        "year",
                        utc.getYear(),
                        "month",
                        utc.getMonthValue(),
                        "day",
                        utc.getDayOfMonth(),
                        "hours",
                        utc.getHour(),
                        "minutes",
                        utc.getMinute(),
                        "seconds",
                        utc.getSecond(),
                        "ns",
                        utc.getNano()));
    }

    /** Adds a position whose horizontal accuracy is given in metres. */
    void position(Position at, int mode, double accuracy, int satellites) {
        add(
                "MSG_POS_LLH",
                Map.of(
                        "tow",
                        tow,
                        "lat",
                        at.latitude(),
                        "lon",
                        at.longitude(),
                        "height",
                        at.height(),
                        "h_accuracy",
                        Math.round(accuracy * 1000),
                        "v_accuracy",
                        Math.round(accuracy * 1800),
                        "n_sats",
                        satellites,
                        "flags",
                        mode));
    }

    void observations(List<Sighting> sky) {
        List<Map<String, ?>> signals = new ArrayList<>();
        for (Sighting satellite : sky) {
            for (int code = 0; code < CARRIERS.length; code++) {
                signals.add(Map.of(
                        "P", Math.round(satellite.range() / 0.02),
                        "L", fixedPoint(satellite.range() * CARRIERS[code] / LIGHT),
                        "D", fixedPoint(-satellite.rate() * CARRIERS[code] / LIGHT),
                        "cn0", strength(satellite, code),
                        "lock", 15,
                        "flags", 0x0F,
                        "sid", signal(satellite, code)));
            }
        }
        int count = (signals.size() + SIGNALS_PER_FRAME - 1) / SIGNALS_PER_FRAME;
        for (int i = 0; i < count; i++) {
            add(
                    "MSG_OBS",
                    Map.of(
                            "header",
                                    Map.of("t", Map.of("tow", tow, "wn", time / WEEK_MILLIS), "n_obs", count << 4 | i),
                            "obs",
                                    signals.subList(
                                            i * SIGNALS_PER_FRAME,
                                            Math.min(signals.size(), (i + 1) * SIGNALS_PER_FRAME))));
        }
    }

    /** Adds what a receiver says once a second, and every half minute that it is no real one. */
    void housekeeping(List<Sighting> sky, boolean first) {
        List<Map<String, ?>> tracked = new ArrayList<>();
        List<Map<String, ?>> angles = new ArrayList<>();
        for (Sighting satellite : sky) {
            angles.add(Map.of("sid", signal(satellite, 0), "az", (int) (satellite.azimuth() / 2), "el", (int)
                    satellite.elevation()));
            for (int code = 0; code < CARRIERS.length; code++) {
                tracked.add(Map.of("mesid", signal(satellite, code), "cn0", strength(satellite, code)));
            }
        }
        add("MSG_SV_AZ_EL", Map.of("azel", angles));
        add("MSG_MEASUREMENT_STATE", Map.of("states", tracked));
        add("MSG_HEARTBEAT", Map.of("flags", 0x8005_0000L));
        if (first || time % 30_000 == 0) {
            add("MSG_LOG", Map.of("level", 6, "text", "Simulated receiver: these are not real measurements"));
        }
    }

    private long strength(Sighting satellite, int code) {
        return Math.round(
                4 * (satellite.strength() - 3 * code + 0.6 * Math.sin(time / 3100.0 + satellite.prn() + code)));
    }

    private static Map<String, ?> signal(Sighting satellite, int code) {
        return Map.of("sat", satellite.prn(), "code", code);
    }

    private static Map<String, ?> fixedPoint(double value) {
        long steps = Math.round(value * 256);
        return Map.of("i", steps >> 8, "f", steps & 0xFF);
    }
}
