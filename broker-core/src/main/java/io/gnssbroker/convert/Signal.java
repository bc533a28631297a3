package io.gnssbroker.convert;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A signal of one system, and what each protocol calls it.
 *
 * @param id its number in MSM, from 1 to 32
 * @param name its RINEX band and attribute, or {@code #id} where the table lacks it
 * @param sbpCode its number in SBP, or {@link #NO_CODE}
 */
record Signal(Constellation constellation, int id, String name, int sbpCode) {
    static final int NO_CODE = -1;
    static final double SPEED_OF_LIGHT = 299_792_458;

    /**
     * A line for each system, of {@code RINEX:MSM:SBP:UBX}; BeiDou's geostationary satellites have a second UBX id. SBP
     * has one code for P and W, and the later entry wins it, since civil receivers track W.
     */
    private static final String TABLE = """
            GPS 1C:2:0:0 1P:3:5: 1W:4:5: 2C:8:: 2P:9:6: 2W:10:6: 2S:15:1:4 2L:16:7:3 2X:17:8:
            GPS 5I:22:9:6 5Q:23:10:7 5X:24:11: 1S:30:56: 1L:31:57: 1X:32:58:
            GLONASS 1C:2:3:0 1P:3:29: 2C:8:4:2 2P:9:30:
            GALILEO 1C:2:15:0 1A:3:: 1B:4:14:1 1X:5:16: 1Z:6:: 6C:8:18:9 6A:9:: 6B:10:17:8 6X:11:19: 6Z:12::
            GALILEO 7I:14:20:5 7Q:15:21:6 7X:16:22: 8I:18:23: 8Q:19:24: 8X:20:25: 5I:22:26:3 5Q:23:27:4 5X:24:28:
            SBAS 1C:2:2:0 5I:22:41: 5Q:23:42: 5X:24:43:
            QZSS 1C:2:31:0 6S:9:: 6L:10:: 6X:11:: 2S:15:35:4 2L:16:36:5 2X:17:37:
            QZSS 5I:22:38:8 5Q:23:39:9 5X:24:40: 1S:30:32: 1L:31:33: 1X:32:34:
            BEIDOU 2I:2:12:0:1 2Q:3:: 2X:4:: 6I:8:53:4:10 6Q:9:54: 6X:10:55: 7I:14:13:2:3 7Q:15:: 7X:16::
            BEIDOU 5D:22:47:8 5P:23:48:7 5X:24:49: 7D:25:50: 1D:30:44:6 1P:31:45:5 1X:32:46:
            NAVIC 5A:22::0
            """;

    private static final Map<Integer, Signal> BY_MSM_ID;
    private static final Map<Integer, Signal> BY_SBP_CODE;
    private static final Map<Integer, Signal> BY_UBX_ID;

    static {
        Map<Integer, Signal> msm = new HashMap<>();
        Map<Integer, Signal> sbp = new HashMap<>();
        Map<Integer, Signal> ubx = new HashMap<>();
        for (String line : TABLE.lines().toList()) {
            String[] entries = line.split(" ", -1);
            Constellation constellation = Constellation.valueOf(entries[0]);
            for (int i = 1; i < entries.length; i++) {
                String[] parts = entries[i].split(":", -1);
                int code = parts[2].isEmpty() ? NO_CODE : Integer.parseInt(parts[2]);
                Signal signal = new Signal(constellation, Integer.parseInt(parts[1]), parts[0], code);
                msm.put(key(constellation, signal.id), signal);
                sbp.put(code, signal);
                for (int j = 3; j < parts.length && !parts[j].isEmpty(); j++) {
                    ubx.put(key(constellation, Integer.parseInt(parts[j])), signal);
                }
            }
        }
        sbp.remove(NO_CODE);
        BY_MSM_ID = Map.copyOf(msm);
        BY_SBP_CODE = Map.copyOf(sbp);
        BY_UBX_ID = Map.copyOf(ubx);
    }

    /** Returns a signal for any id, since one that the table lacks can still go from one MSM to another. */
    static Signal ofMsm(Constellation constellation, int id) {
        Signal known = BY_MSM_ID.get(key(constellation, id));
        return known != null ? known : new Signal(constellation, id, "#" + id, NO_CODE);
    }

    static @Nullable Signal ofSbp(int code) {
        return BY_SBP_CODE.get(code);
    }

    static @Nullable Signal ofUbx(Constellation constellation, int sigId) {
        return BY_UBX_ID.get(key(constellation, sigId));
    }

    private static int key(Constellation constellation, int id) {
        return constellation.msmBase << 8 | id;
    }

    /** Returns the carrier's wavelength in metres, or NaN for an unknown signal. Only GLONASS has a channel. */
    double wavelength(int channel) {
        boolean glonass = constellation == Constellation.GLONASS;
        boolean beidou = constellation == Constellation.BEIDOU;
        double kilohertz = switch (name.charAt(0)) {
            case '1' -> glonass ? 1_602_000 + 562.5 * channel : 1_575_420;
            case '2' -> glonass ? 1_246_000 + 437.5 * channel : beidou ? 1_561_098 : 1_227_600;
            case '5' -> 1_176_450;
            case '6' -> beidou ? 1_268_520 : 1_278_750;
            case '7' -> 1_207_140;
            case '8' -> 1_191_795;
            default -> Double.NaN;
        };
        return SPEED_OF_LIGHT / (kilohertz * 1000);
    }
}
