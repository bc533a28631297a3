package io.gnssbroker.server.device.ubx;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.ubx.ConfigItems.Layer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Makes a u-blox receiver a base, by whichever means its generation has. It belongs to its conversation's thread. */
public final class UbloxBase {
    private static final int OFF = 0;
    private static final int SURVEY_IN = 1;
    private static final int FIXED = 2;

    /** In CFG-MSG, RTCM 3 messages are this class, with their number less 1000 as the id. */
    private static final int RTCM_CLASS = 0xF5;

    private static final int RTCM_OUT = 1 << 5;

    /** The tens of the MSM numbers for GPS, GLONASS, Galileo and BeiDou. */
    private static final List<Integer> SYSTEMS = List.of(1070, 1080, 1090, 1120);

    /** Epochs between two GLONASS bias messages. */
    private static final int BIAS_RATE = 5;

    /** How a generation is told its place, the latest first. */
    private enum Means {
        KEYS,
        TMODE3,
        TMODE2,
        TMODE;

        boolean sendsRtcm() {
            return this == KEYS || this == TMODE3;
        }
    }

    /** A port of a receiver that is configured by keys. */
    public enum Port {
        UART1,
        UART2,
        USB
    }

    /**
     * How a survey stands.
     *
     * @param accuracy the standard deviation of the mean, in metres
     */
    public record Survey(long seconds, double accuracy, Position mean, boolean active, boolean valid) {}

    private final Ublox ublox;
    private final Means means;

    private UbloxBase(Ublox ublox, Means means) {
        this.ublox = ublox;
        this.means = means;
    }

    /** Finds out what the receiver has, and changes nothing. */
    public static UbloxBase of(Ublox ublox) throws IOException {
        for (Means means : Means.values()) {
            boolean has = means == Means.KEYS
                    ? !ConfigItems.page(ublox, Layer.RAM, ConfigItems.key("CFG_TMODE_MODE"), 0)
                            .isEmpty()
                    : ublox.pollIfKnown(Ublox.emptyPoll("CFG-" + means)).isPresent();
            if (has) {
                return new UbloxBase(ublox, means);
            }
        }
        throw DeviceException.refused(
                "this receiver has no time mode, so it cannot be a base; that takes a timing or high-precision model");
    }

    /** Starts a survey afresh. It ends once it has lasted this long and is this accurate, in metres. */
    public void startSurvey(Duration least, double accuracy) throws IOException {
        long seconds = least.toSeconds();
        long tenthsOfMm = Math.round(accuracy * 1e4);
        // A receiver that is told what it is already doing keeps its old result.
        setMode(OFF, Map.of());
        setMode(
                SURVEY_IN,
                switch (means) {
                    case KEYS -> Map.of("CFG_TMODE_SVIN_MIN_DUR", seconds, "CFG_TMODE_SVIN_ACC_LIMIT", tenthsOfMm);
                    case TMODE3 -> Map.of("svinMinDur", seconds, "svinAccLimit", tenthsOfMm);
                    case TMODE2 -> Map.of("svinMinDur", seconds, "svinAccLimit", Math.round(accuracy * 1e3));
                    case TMODE -> Map.of("svinMinDur", seconds, "svinVarLimit", variance(accuracy));
                });
    }

    /** Tells the receiver its place, which is known to this accuracy, in metres. */
    public void standAt(Position position, double accuracy) throws IOException {
        double[] metres = {position.x(), position.y(), position.z()};
        List<String> names = switch (means) {
            case KEYS -> List.of("CFG_TMODE_ECEF_X", "CFG_TMODE_ECEF_Y", "CFG_TMODE_ECEF_Z");
            case TMODE3, TMODE2 -> List.of("ecefXOrLat", "ecefYOrLon", "ecefZOrAlt");
            case TMODE -> List.of("fixedPosX", "fixedPosY", "fixedPosZ");
        };
        Map<String, Object> fields = new HashMap<>();
        for (int axis = 0; axis < metres.length; axis++) {
            long tenthsOfMm = Math.round(metres[axis] * 1e4);
            if (means.sendsRtcm()) {
                fields.put(names.get(axis), tenthsOfMm / 100);
                fields.put(names.get(axis) + (means == Means.KEYS ? "_HP" : "HP"), tenthsOfMm % 100);
            } else {
                fields.put(names.get(axis), Math.round(metres[axis] * 100));
            }
        }
        fields.putAll(
                switch (means) {
                    case KEYS ->
                        Map.of("CFG_TMODE_POS_TYPE", "ECEF", "CFG_TMODE_FIXED_POS_ACC", Math.round(accuracy * 1e4));
                    case TMODE3 -> Map.of("fixedPosAcc", Math.round(accuracy * 1e4));
                    case TMODE2 -> Map.of("fixedPosAcc", Math.round(accuracy * 1e3));
                    case TMODE -> Map.of("fixedPosVar", variance(accuracy));
                });
        setMode(FIXED, fields);
    }

    private static long variance(double metres) {
        return Math.round(metres * metres * 1e6);
    }

    private void setMode(int mode, Map<String, ?> fields) throws IOException {
        Map<String, Object> all = new TreeMap<>(fields);
        all.put(means == Means.KEYS ? "CFG_TMODE_MODE" : means == Means.TMODE3 ? "flags" : "timeMode", mode);
        ublox.demand(
                means == Means.KEYS ? ConfigItems.write(List.of(Layer.RAM), all) : Messages.ubx("CFG-" + means, all));
    }

    public Survey survey() throws IOException {
        Message status = Ublox.fields(ublox.poll(Ublox.emptyPoll(means.sendsRtcm() ? "NAV-SVIN" : "TIM-SVIN")));
        double[] metres = new double[3];
        for (int axis = 0; axis < metres.length; axis++) {
            String name = "mean" + "XYZ".charAt(axis);
            metres[axis] =
                    status.getLong(name) / 1e2 + (status.has(name + "HP") ? status.getLong(name + "HP") / 1e4 : 0);
        }
        return new Survey(
                status.getLong("dur"),
                status.has("meanAcc") ? status.getLong("meanAcc") / 1e4 : Math.sqrt(status.getDouble("meanV")) / 1e3,
                new Position(metres[0], metres[1], metres[2]),
                status.getBoolean("active"),
                status.getBoolean("valid"));
    }

    /**
     * Switches on what a rover needs, and returns the names of the messages that the receiver took.
     *
     * @param ports where, if the receiver has keys; the others do it on the port that they are asked on
     * @param msm7 whether to prefer MSM7 to MSM4
     */
    public List<String> switchMessagesOn(List<Port> ports, boolean msm7) throws IOException {
        if (!means.sendsRtcm()) {
            return switchRawDataOn();
        }
        allowRtcm(ports);
        // Early M8P firmware has MSM7 alone.
        int level = !msm7 && setRate(ports, SYSTEMS.get(0) + 4, 1) ? 4 : 7;
        Map<Integer, Integer> rates = new LinkedHashMap<>();
        rates.put(1005, 1);
        for (int system : SYSTEMS) {
            // Two levels at once leave the multiple-message bit wrong.
            setRate(ports, system + (level == 4 ? 7 : 4), 0);
            rates.put(system + level, 1);
        }
        rates.put(1230, BIAS_RATE);
        List<String> on = new ArrayList<>();
        for (Map.Entry<Integer, Integer> rate : rates.entrySet()) {
            if (setRate(ports, rate.getKey(), rate.getValue())) {
                on.add("RTCM " + rate.getKey());
            } else if (rate.getKey() < SYSTEMS.get(1)) {
                throw DeviceException.refused(
                        "the receiver refused to send RTCM " + rate.getKey() + ", without which no rover can use it");
            }
        }
        return on;
    }

    private List<String> switchRawDataOn() throws IOException {
        List<String> on = new ArrayList<>();
        for (String name : List.of("RXM-RAW", "RXM-SFRB", "RXM-RAWX", "RXM-SFRBX")) {
            if (ublox.offer(rate(Ublox.type(name) >> 8, Ublox.type(name) & 0xFF, 1))) {
                on.add(name);
            }
        }
        return on;
    }

    private void allowRtcm(List<Port> ports) throws IOException {
        if (means == Means.KEYS) {
            Map<String, Object> keys = new LinkedHashMap<>();
            ports.forEach(port -> keys.put("CFG_" + port + "OUTPROT_RTCM3X", 1));
            ublox.demand(ConfigItems.write(List.of(Layer.RAM), keys));
            return;
        }
        Message port = Ublox.fields(ublox.poll(Ublox.emptyPoll("CFG-PRT")));
        if (port.has("outProtoMask") && (port.getInt("outProtoMask") & RTCM_OUT) == 0) {
            Map<String, Object> fields = port.toMap();
            fields.put("outProtoMask", port.getInt("outProtoMask") | RTCM_OUT);
            ublox.demand(Messages.ubx("CFG-PRT", fields));
        }
    }

    private boolean setRate(List<Port> ports, int number, int rate) throws IOException {
        if (means != Means.KEYS) {
            return ublox.offer(rate(RTCM_CLASS, number - 1000, rate));
        }
        // A message's keys for UART1, UART2 and USB follow one another.
        long first = ConfigItems.key("CFG_MSGOUT_RTCM_3X_TYPE" + number + "_UART1");
        Map<String, Object> keys = new LinkedHashMap<>();
        for (Port port : ports) {
            int step = switch (port) {
                case UART1 -> 0;
                case UART2 -> 1;
                case USB -> 2;
            };
            keys.put("0x" + Long.toHexString(first + step), rate);
        }
        return ublox.offer(ConfigItems.write(List.of(Layer.RAM), keys));
    }

    private static Frame rate(int messageClass, int id, int rate) {
        return Messages.ubx("CFG-MSG", Map.of("msgClass", messageClass, "msgID", id, "rate", rate));
    }
}
