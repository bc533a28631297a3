package io.gnssbroker.server.watch;

import static io.gnssbroker.testing.Samples.msm;
import static io.gnssbroker.testing.Samples.rtcm;
import static io.gnssbroker.testing.Samples.rtcmEpoch;
import static io.gnssbroker.testing.Samples.rtcmPosition;
import static io.gnssbroker.testing.Samples.sbpEpoch;
import static io.gnssbroker.testing.Samples.sbpPosition;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.testing.Samples;
import java.util.ArrayList;
import java.util.List;

/** One second of a base's stream, healthy or with the fault that a code names. */
public final class Faults {
    public static final Position PLACE = Position.ofDegrees(48, 11, 500);

    /** The findings that a base's frames alone can raise. */
    public static final List<Code> OF_BASES = List.of(
            Code.NO_OBSERVATIONS,
            Code.NO_BASE_POSITION,
            Code.STATION_ID_MISMATCH,
            Code.NO_GLONASS_BIASES,
            Code.MIXED_MSM,
            Code.UNFINISHED_EPOCHS,
            Code.TWO_BASES,
            Code.SENDER_ZERO,
            Code.BASE_MOVED);

    private Faults() {}

    public static List<Frame> faulty(Code code, int second) {
        int tow = 1000 * (second + 1);
        return switch (code) {
            case NO_OBSERVATIONS -> List.of(rtcmPosition(7, PLACE), Samples.gga(48, 11, 1));
            case NO_BASE_POSITION -> rtcmEpoch(7, tow, 2);
            case STATION_ID_MISMATCH -> join(rtcmEpoch(7, tow, 2), List.of(rtcmPosition(8, PLACE)));
            case NO_GLONASS_BIASES ->
                List.of(rtcmPosition(7, PLACE), msm(1084, 7, tow, true), msm(1074, 7, tow, false));
            case MIXED_MSM -> List.of(rtcmPosition(7, PLACE), msm(1074, 7, tow, true), msm(1097, 7, tow, false));
            case UNFINISHED_EPOCHS -> List.of(rtcmPosition(7, PLACE), msm(1074, 7, tow, true));
            case TWO_BASES -> join(rtcmBase(7, PLACE, tow), rtcmBase(8, Position.ofDegrees(48.1, 11, 500), tow));
            case SENDER_ZERO -> sbpBase(0, tow);
            case BASE_MOVED -> rtcmBase(7, Position.ofDegrees(48, 11, 501 + second), tow);
            default -> throw new IllegalArgumentException(code + " is no fault of a base's frames");
        };
    }

    /** Returns what the base sends once that fault is mended. */
    public static List<Frame> mended(Code code, int second) {
        int tow = 1000 * (second + 1);
        return code == Code.SENDER_ZERO
                ? sbpBase(7, tow)
                : join(List.of(rtcm(1230, 7, 4), msm(1084, 7, tow, true)), rtcmBase(7, PLACE, tow));
    }

    static List<Frame> rtcmBase(int station, Position at, int tow) {
        return join(List.of(rtcmPosition(station, at)), rtcmEpoch(station, tow, 2));
    }

    static List<Frame> sbpBase(int sender, int tow) {
        return join(List.of(sbpPosition(sender, PLACE)), sbpEpoch(sender, tow, 2));
    }

    static List<Frame> join(List<Frame> first, List<Frame> second) {
        List<Frame> both = new ArrayList<>(first);
        both.addAll(second);
        return both;
    }
}
