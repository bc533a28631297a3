package io.gnssbroker.nav;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A satellite system, with the numbers that each protocol gives it and its signals. Codes are RINEX's. */
enum Constellation {
    GPS(
            "GPS",
            0,
            "1C",
            "0=1C 1=2S 5=1W 6=2W 7=2L 8=2X 9=5I 10=5Q 11=5X 56=1S 57=1L 58=1X",
            "0=1C 3=2L 4=2S 6=5I 7=5Q",
            "1=1C 2=1W 3=1M 4=2W 5=2S 6=2L 7=5I 8=5Q"),
    GLONASS("GLONASS", 6, "1C", "3=1C 4=2C 29=1P 30=2P", "0=1C 2=2C", "1=1C 2=1P 3=2C 4=2P"),
    GALILEO(
            "Galileo",
            2,
            "1C",
            "14=1B 15=1C 16=1X 17=6B 18=6C 19=6X 20=7I 21=7Q 22=7X 23=8I 24=8Q 25=8X 26=5I 27=5Q 28=5X",
            "0=1C 1=1B 3=5I 4=5Q 5=7I 6=7Q 8=6B 9=6C",
            "1=5Q 2=7Q 3=8Q 4=6A 5=6C 6=1A 7=1C"),
    BEIDOU(
            "BeiDou",
            3,
            "2I",
            "12=2I 13=7I 44=1D 45=1P 46=1X 47=5D 48=5P 49=5X 50=7D 51=7P 52=7Z 53=6I 54=6Q 55=6X",
            "0=2I 1=2I 2=7I 3=7I 4=6I 5=1P 6=1D 7=5P 8=5D 10=6I",
            "1=2I 2=2Q 3=1P 5=5P 6=7D 7=8P 8=6I 9=6Q 11=7I 12=7Q"),
    QZSS(
            "QZSS",
            5,
            "1C",
            "31=1C 32=1S 33=1L 34=1X 35=2S 36=2L 37=2X 38=5I 39=5Q 40=5X",
            "0=1C 1=1Z 4=2S 5=2L 8=5I 9=5Q 12=1E",
            "1=1C 2=1S 3=1L 4=1Z 5=2S 6=2L 7=5I 8=5Q 9=6S 10=6E"),
    SBAS("SBAS", 1, "1C", "2=1C 41=5I 42=5Q 43=5X", "0=1C", "1=1C 7=5I 8=5Q"),
    NAVIC("NavIC", 7, "5A", "", "0=5A", "1=5A 2=9A");

    final String label;

    /** The signal meant where a message names none. */
    final String mainSignal;

    private final int ubxId;

    @SuppressWarnings("ImmutableEnumChecker") // Unmodifiable.
    private final Map<Integer, String> sbpSignals;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Map<Integer, String> ubxSignals;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Map<Integer, String> nmeaSignals;

    Constellation(String label, int ubxId, String mainSignal, String sbp, String ubx, String nmea) {
        this.label = label;
        this.ubxId = ubxId;
        this.mainSignal = mainSignal;
        sbpSignals = parse(sbp);
        ubxSignals = parse(ubx);
        nmeaSignals = parse(nmea);
    }

    static @Nullable Constellation ofSbpCode(int code) {
        for (Constellation system : values()) {
            if (system.sbpSignals.containsKey(code)) {
                return system;
            }
        }
        return null;
    }

    static @Nullable Constellation ofUbxId(int gnssId) {
        for (Constellation system : values()) {
            if (system.ubxId == gnssId) {
                return system;
            }
        }
        return null;
    }

    @Nullable
    String sbpSignal(int code) {
        return sbpSignals.get(code);
    }

    @Nullable
    String ubxSignal(int sigId) {
        return ubxSignals.get(sigId);
    }

    @Nullable
    String nmeaSignal(int signalId) {
        return signalId == 0 ? mainSignal : nmeaSignals.get(signalId);
    }

    private static Map<Integer, String> parse(String pairs) {
        Map<Integer, String> codes = new HashMap<>();
        for (String pair : pairs.split(" ", -1)) {
            if (!pair.isEmpty()) {
                codes.put(Integer.valueOf(pair.substring(0, pair.indexOf('='))), pair.substring(pair.indexOf('=') + 1));
            }
        }
        return Map.copyOf(codes);
    }
}
