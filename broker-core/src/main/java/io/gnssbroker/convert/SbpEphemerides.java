package io.gnssbroker.convert;

import static io.gnssbroker.convert.GpsTime.SECOND;
import static io.gnssbroker.convert.GpsTime.WEEK;

import io.gnssbroker.convert.Ephemeris.Glonass;
import io.gnssbroker.convert.Ephemeris.Kepler;
import io.gnssbroker.convert.Ephemeris.Term;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and writes SBP's ephemerides. */
final class SbpEphemerides {
    /** The one readable message that numbers GPS satellites from 0. */
    private static final int GPS_DEP_E = 0x81;

    private static final int FCN_BIAS = Channels.BIAS + 1;
    private static final int FNAV = 1;

    private static final Map<Integer, Constellation> READABLE = Map.of(
            GPS_DEP_E,
            Constellation.GPS,
            0x86,
            Constellation.GPS,
            0x8A,
            Constellation.GPS,
            0x87,
            Constellation.GLONASS,
            0x88,
            Constellation.GLONASS,
            0x8B,
            Constellation.GLONASS,
            0x8D,
            Constellation.GALILEO,
            0x95,
            Constellation.GALILEO,
            0x8E,
            Constellation.QZSS,
            0x89,
            Constellation.BEIDOU);

    private SbpEphemerides() {}

    static boolean reads(int type) {
        return READABLE.containsKey(type);
    }

    /** Returns null for a message that is cut short or invalid. */
    static @Nullable Ephemeris read(Frame frame) {
        Constellation constellation = READABLE.get(frame.type());
        Message message = Messages.read(frame);
        if (constellation == null || message == null || !message.getBoolean("common.valid")) {
            return null;
        }
        Fields common = message.getStruct("common");
        int satellite = common.getInt("sid.sat") - constellation.prnOffset + (frame.type() == GPS_DEP_E ? 1 : 0);
        if (!Constellation.isSatellite(satellite)) {
            return null;
        }
        if (constellation == Constellation.GLONASS) {
            return glonass(message, common, satellite);
        }
        Map<Term, Double> terms = new EnumMap<>(Term.class);
        for (Term term : Term.values()) {
            if (message.has(term.sbpName)) {
                terms.put(term, message.getDouble(term.sbpName));
            }
        }
        return new Kepler(
                constellation,
                satellite,
                time(common.getStruct("toe")),
                time(message.getStruct("toc")),
                common.getDouble("ura"),
                common.getLong("fit_interval"),
                common.getInt("health_bits"),
                message.getInt("iode"),
                message.getInt("iodc"),
                message.has("source") && message.getInt("source") == FNAV,
                terms);
    }

    private static @Nullable Glonass glonass(Message message, Fields common, int satellite) {
        int channel = message.getInt("fcn") - FCN_BIAS;
        if (!Channels.isChannel(channel)) {
            return null;
        }
        return new Glonass(
                satellite,
                time(common.getStruct("toe")),
                channel,
                common.getDouble("ura"),
                common.getLong("fit_interval"),
                !common.getBoolean("health_bits"),
                message.getDouble("gamma"),
                message.getDouble("tau"),
                message.getDouble("d_tau"),
                vector(message, "pos"),
                vector(message, "vel"),
                vector(message, "acc"));
    }

    static Frame write(Ephemeris ephemeris, int sender) {
        return ephemeris instanceof Kepler kepler ? write(kepler, sender) : write((Glonass) ephemeris, sender);
    }

    private static Frame write(Kepler ephemeris, int sender) {
        Constellation constellation = ephemeris.constellation();
        Map<String, Object> fields = new HashMap<>();
        ephemeris.terms().forEach((term, value) -> fields.put(term.sbpName, value));
        fields.put(
                "common",
                common(constellation, ephemeris, ephemeris.accuracy(), ephemeris.fitSeconds(), ephemeris.health()));
        fields.put("toc", time(ephemeris.toc()));
        fields.put("iode", ephemeris.iode());
        fields.put("iodc", ephemeris.iodc());
        if (ephemeris.fnav()) {
            fields.put("source", FNAV);
        }
        String name = switch (constellation) {
            case GALILEO -> "MSG_EPHEMERIS_GAL";
            case BEIDOU -> "MSG_EPHEMERIS_BDS";
            case QZSS -> "MSG_EPHEMERIS_QZSS";
            default -> "MSG_EPHEMERIS_GPS";
        };
        return Messages.sbp(name, sender, fields);
    }

    private static Frame write(Glonass ephemeris, int sender) {
        int health = ephemeris.healthy() ? 0 : 1;
        return Messages.sbp(
                "MSG_EPHEMERIS_GLO",
                sender,
                Map.of(
                        "common",
                        common(Constellation.GLONASS, ephemeris, ephemeris.accuracy(), ephemeris.fitSeconds(), health),
                        "gamma",
                        ephemeris.gamma(),
                        "tau",
                        ephemeris.tau(),
                        "d_tau",
                        ephemeris.deltaTau(),
                        "pos",
                        ephemeris.position(),
                        "vel",
                        ephemeris.velocity(),
                        "acc",
                        ephemeris.acceleration(),
                        "fcn",
                        ephemeris.channel() + FCN_BIAS,
                        // The specification says tb, but Swift's devices send the low bits of tb in seconds.
                        "iod",
                        (ephemeris.interval() * Glonass.INTERVAL / SECOND) & 0x7F));
    }

    private static Map<String, ?> common(
            Constellation constellation, Ephemeris ephemeris, double accuracy, long fitSeconds, int health) {
        // The signal that carries the ephemeris: E1B for Galileo, and for the others their first.
        Signal signal = Signal.ofMsm(constellation, constellation == Constellation.GALILEO ? 4 : 2);
        return Map.of(
                "sid",
                Map.of("sat", ephemeris.satellite() + constellation.prnOffset, "code", signal.sbpCode()),
                "toe",
                time(ephemeris.toe()),
                "ura",
                accuracy,
                "fit_interval",
                fitSeconds,
                "valid",
                1,
                "health_bits",
                health);
    }

    private static List<Double> vector(Message message, String name) {
        return Arrays.stream(message.getScaledArray(name)).boxed().toList();
    }

    /** Old messages are documented in milliseconds, and were sent in seconds. */
    private static long time(Fields time) {
        long tow = time.getLong("tow");
        return time.getLong("wn") * WEEK + (tow < WEEK / SECOND ? tow * SECOND : tow);
    }

    private static Map<String, ?> time(long time) {
        return Map.of("wn", GpsTime.week(time), "tow", GpsTime.ofWeek(time) / SECOND);
    }
}
