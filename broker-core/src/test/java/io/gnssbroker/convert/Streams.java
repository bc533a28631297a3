package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Builds the frames of made-up bases, and edits real streams. */
final class Streams {
    static final int WEEK = 2400;
    static final double RANGE = 21_000_000;
    static final double L1 = 299_792_458 / 1575.42e6;

    private Streams() {}

    /** Returns an ephemeris, empty but for the channel, for each GLONASS satellite whose channel the RTCM gives. */
    static List<Frame> channelsOf(List<Frame> rtcm) {
        Map<Long, Long> channels = new TreeMap<>();
        for (Message msm : Run.messages(rtcm, 1085, 1087)) {
            long[] satellites = msm.getLongs("satellites");
            for (int i = 0; i < satellites.length; i++) {
                channels.put(satellites[i], msm.getLongs("extended_info")[i]);
            }
        }
        for (Message legacy : Run.messages(rtcm, 1012)) {
            for (Fields satellite : legacy.getStructs("satellites")) {
                channels.put(satellite.getLong("satellite"), satellite.getLong("channel"));
            }
        }
        return channels.entrySet().stream()
                .map(entry -> Messages.rtcm3(1020, Map.of("satellite", entry.getKey(), "channel", entry.getValue())))
                .toList();
    }

    /** Drops a type that ends each epoch, and ends the epoch with the message before it. */
    static List<Frame> without(int type, List<Frame> frames) {
        List<Frame> kept = new ArrayList<>();
        for (Frame frame : frames) {
            kept.add(frame.type() == type ? with(kept.remove(kept.size() - 1), "multiple_message", 0) : frame);
        }
        return kept;
    }

    static Frame with(Frame rtcm, String field, Object value) {
        Map<String, Object> fields = Run.read(rtcm).toMap();
        fields.put(field, value);
        return Messages.rtcm3(rtcm.type(), fields);
    }

    /** Returns an MSM4 or MSM7 of station 7 with satellite 5's first signal. GLONASS gives no day. */
    static Frame msm(int type, long epoch, boolean moreFollow) {
        return msm(type, epoch, moreFollow, 1, 1, type % 10 == 7 ? 600 : 14);
    }

    /** Returns an MSM4 or MSM7 with satellites from 5 up, each with the same signals from 2 up. */
    static Frame msm(int type, long epoch, boolean moreFollow, int satellites, int signals, int lock) {
        int cells = satellites * signals;
        Map<String, Object> fields = new HashMap<>();
        fields.put("station_id", 7);
        fields.put("epoch", epoch);
        fields.put("multiple_message", moreFollow);
        fields.put("satellite_mask", ((1L << satellites) - 1) << (60 - satellites));
        fields.put("signal_mask", ((1L << signals) - 1) << (31 - signals));
        fields.put("cell_mask", -1L >>> (64 - cells));
        fields.put("whole_range", repeat(70, satellites));
        fields.put("lock", repeat(lock, cells));
        if (type / 10 == 108) {
            fields.put("day", 7);
        }
        return Messages.rtcm3(type, fields);
    }

    /** Returns a 1004 of station 7 with satellite 5 on L1, whose phase is {@code metres} from its range. */
    static Frame legacy(long epoch, double metres, int lock) {
        Map<String, ?> satellite = Map.of(
                "satellite", 5,
                "l1_ambiguity", 70,
                "l1_phase", Messages.scaled(metres),
                "l1_lock", lock,
                "l2_range", -8192,
                "l2_phase", -524_288);
        return Messages.rtcm3(1004, Map.of("station_id", 7, "epoch", epoch, "satellites", List.of(satellite)));
    }

    /** Returns a tracked signal of RXM-RAWX, whose phase is {@code metres} from its range. */
    static Map<String, Object> measurement(int gnssId, int svId, int sigId, double metres, int lockMillis) {
        return new HashMap<>(Map.of(
                "gnssId", gnssId,
                "svId", svId,
                "sigId", sigId,
                "prMes", RANGE,
                "cpMes", (RANGE + metres) / L1,
                "locktime", lockMillis,
                "cno", 45,
                "trkStat", 7));
    }

    static Frame rawx(double seconds, List<Map<String, Object>> measurements) {
        return Messages.ubx("RXM-RAWX", Map.of("rcvTow", seconds, "week", WEEK, "version", 1, "group", measurements));
    }

    /** Returns an RXM-RAWX with GPS satellite 5 on L1. */
    static Frame rawx(double seconds, double metres, int lockMillis) {
        return rawx(seconds, List.of(measurement(0, 5, 0, metres, lockMillis)));
    }

    static Map<String, Object> sbpSignal(int sat, int code, int lock) {
        return new HashMap<>(Map.of(
                "P", Messages.scaled(RANGE),
                "L", Map.of("i", Math.round(RANGE / L1)),
                "lock", lock,
                "flags", 7,
                "sid", Map.of("sat", sat, "code", code)));
    }

    /** Returns a MSG_OBS of sender 0x1234 at a GPS time. */
    static Frame sbp(long time, int nObs, List<Map<String, Object>> signals) {
        Map<String, ?> t = Map.of("wn", time / 604_800_000, "tow", time % 604_800_000);
        return Messages.sbp("MSG_OBS", 0x1234, Map.of("header", Map.of("t", t, "n_obs", nObs), "obs", signals));
    }

    private static long[] repeat(long value, int count) {
        return LongStream.generate(() -> value).limit(count).toArray();
    }
}
