package io.gnssbroker.convert;

import static io.gnssbroker.convert.GpsTime.HOUR;
import static io.gnssbroker.convert.GpsTime.SECOND;
import static io.gnssbroker.convert.GpsTime.WEEK;

import io.gnssbroker.convert.Ephemeris.Kepler;
import io.gnssbroker.convert.Ephemeris.Term;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Reads and writes 1019, 1042, 1044, 1045 and 1046. */
final class RtcmKeplerEphemerides {
    /** Pi as the satellite systems define it. */
    private static final double SEMICIRCLE = 3.1415926535898;

    private static final int FNAV = 1045;
    private static final int GALILEO_FIRST_WEEK = 1024;
    private static final int BEIDOU_FIRST_WEEK = 1356;
    private static final long HOUR_SECONDS = 3600;

    private static final Map<Integer, Constellation> TYPES = Map.of(
            1019, Constellation.GPS,
            1042, Constellation.BEIDOU,
            1044, Constellation.QZSS,
            1045, Constellation.GALILEO,
            1046, Constellation.GALILEO);

    private RtcmKeplerEphemerides() {}

    static boolean reads(int type) {
        return TYPES.containsKey(type);
    }

    /** Reads a message of one of those types, and gives the calendar its time as a hint. */
    static Kepler read(int type, Message message, Calendar calendar) {
        Constellation constellation = Objects.requireNonNull(TYPES.get(type));
        Map<Term, Double> terms = new EnumMap<>(Term.class);
        for (Term term : Term.values()) {
            if (message.has(term.rtcmName)) {
                terms.put(term, message.getScaled(term.rtcmName) * (term.angular ? SEMICIRCLE : 1));
            }
        }
        int satellite = message.getInt("satellite");
        long toe = toe(constellation, message, calendar);
        long toc = GpsTime.nearest(toe, millis(message, "toc") + constellation.lag(), WEEK);
        if (constellation == Constellation.GALILEO) {
            int health = type == FNAV ? status(message, "e5a") : status(message, "e5b") << 3 | status(message, "e1b");
            double accuracy = Accuracy.SISA.metres(message.getInt("sisa"));
            int issue = message.getInt("iod_nav");
            return new Kepler(
                    constellation,
                    satellite,
                    toe,
                    toc,
                    accuracy,
                    4 * HOUR_SECONDS,
                    health,
                    issue,
                    issue,
                    type == FNAV,
                    terms);
        }
        boolean beidou = constellation == Constellation.BEIDOU;
        return new Kepler(
                constellation,
                satellite,
                toe,
                toc,
                Accuracy.URA.metres(message.getInt("ura")),
                (beidou ? 3 : fitHours(constellation, message)) * HOUR_SECONDS,
                message.getInt("health"),
                message.getInt(beidou ? "aode" : "iode"),
                message.getInt(beidou ? "aodc" : "iodc"),
                false,
                terms);
    }

    private static long toe(Constellation constellation, Message message, Calendar calendar) {
        int firstWeek = firstWeek(constellation);
        long ofWeek = millis(message, "toe");
        long toe = (firstWeek + message.getLong("week")) * WEEK + ofWeek + constellation.lag();
        if (firstWeek == 0) {
            toe = calendar.inEra(toe);
        }
        // Some senders give the week of transmission, which late on Saturday is the one before the orbit's.
        if (ofWeek <= 4 * HOUR && Math.abs(toe + WEEK - calendar.now()) <= 24 * HOUR) {
            toe += WEEK;
        }
        if (firstWeek == 0) {
            calendar.hintFromShortWeek(toe);
        } else {
            calendar.hint(toe);
        }
        return toe;
    }

    /** The flag only says "longer than usual"; for GPS, the issue of the clock data says how long. */
    private static int fitHours(Constellation constellation, Message message) {
        boolean longer = message.getBoolean("fit_interval");
        if (constellation == Constellation.QZSS) {
            return longer ? 4 : 2;
        }
        int iodc = message.getInt("iodc");
        if (!longer) {
            return 4;
        } else if (iodc >= 240 && iodc <= 247) {
            return 8;
        } else if ((iodc >= 248 && iodc <= 255) || iodc == 496) {
            return 14;
        }
        return (iodc >= 497 && iodc <= 503) || iodc >= 1021 ? 26 : 6;
    }

    private static int status(Message message, String signal) {
        return message.getInt(signal + "_health") << 1 | message.getInt(signal + "_validity");
    }

    private static long millis(Message message, String name) {
        return Math.round(message.getScaled(name) * SECOND);
    }

    /**
     * Builds the message for an ephemeris.
     *
     * @throws IllegalArgumentException if a value does not fit
     */
    static Frame write(Kepler ephemeris) {
        Constellation constellation = ephemeris.constellation();
        Map<String, Object> fields = new HashMap<>();
        ephemeris
                .terms()
                .forEach((term, value) -> fields.put(
                        term.rtcmName,
                        Messages.scaled(term.angular ? Math.IEEEremainder(value / SEMICIRCLE, 2) : value)));
        long toe = ephemeris.toe() - constellation.lag();
        int firstWeek = firstWeek(constellation);
        fields.put("satellite", ephemeris.satellite());
        fields.put("week", firstWeek == 0 ? GpsTime.week(toe) % 1024 : GpsTime.week(toe) - firstWeek);
        fields.put("toe", seconds(toe));
        fields.put("toc", seconds(ephemeris.toc() - constellation.lag()));
        if (constellation == Constellation.GALILEO) {
            return galileo(ephemeris, fields);
        }
        fields.put("ura", Accuracy.URA.index(ephemeris.accuracy()));
        if (constellation == Constellation.BEIDOU) {
            // A Piksi sends an issue number made from toe in place of the age of data.
            fields.put("aode", ephemeris.iode() & 0x1F);
            fields.put("aodc", ephemeris.iodc() & 0x1F);
            fields.put("health", ephemeris.health() != 0);
            return Messages.rtcm3(1042, fields);
        }
        boolean qzss = constellation == Constellation.QZSS;
        fields.put("iode", ephemeris.iode());
        fields.put("iodc", ephemeris.iodc());
        fields.put("health", health(ephemeris, 6));
        fields.put("fit_interval", ephemeris.fitSeconds() > (qzss ? 2 : 4) * HOUR_SECONDS);
        // SBP lacks it, but it does not vary: GPS has the P code on L2, and QZSS fixes the field at 2.
        fields.put("l2_code", qzss ? 2 : 1);
        return Messages.rtcm3(qzss ? 1044 : 1019, fields);
    }

    private static Frame galileo(Kepler ephemeris, Map<String, Object> fields) {
        fields.put("sisa", Accuracy.SISA.index(ephemeris.accuracy()));
        fields.put("iod_nav", ephemeris.iode());
        if (ephemeris.fnav()) {
            fields.remove(Term.BGD_E5B.rtcmName);
            putStatus(fields, "e5a", health(ephemeris, 3));
            return Messages.rtcm3(FNAV, fields);
        }
        int health = health(ephemeris, 6);
        putStatus(fields, "e5b", health >> 3);
        putStatus(fields, "e1b", health & 7);
        return Messages.rtcm3(1046, fields);
    }

    /** Returns the low bits of the health. A fault that lies wholly outside them sets them all. */
    private static int health(Kepler ephemeris, int bits) {
        int mask = (1 << bits) - 1;
        return ephemeris.health() != 0 && (ephemeris.health() & mask) == 0 ? mask : ephemeris.health() & mask;
    }

    private static void putStatus(Map<String, Object> fields, String signal, int status) {
        fields.put(signal + "_health", status >> 1);
        fields.put(signal + "_validity", status & 1);
    }

    private static Object seconds(long time) {
        return Messages.scaled((double) GpsTime.ofWeek(time) / SECOND);
    }

    /** Returns the GPS week at which a system's count starts; 0 for those that give the GPS week modulo 1024. */
    private static int firstWeek(Constellation constellation) {
        return constellation == Constellation.GALILEO
                ? GALILEO_FIRST_WEEK
                : constellation == Constellation.BEIDOU ? BEIDOU_FIRST_WEEK : 0;
    }
}
