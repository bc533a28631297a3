package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Role;
import io.gnssbroker.route.TopicFilter;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a correction is to a rover, which decides whom it may come from and what happens to it on a slow link. */
public enum Kind {
    /** Part of an epoch. Worthless when old or incomplete. */
    OBSERVATION,
    /** Where the base is. Kept for late rovers. */
    POSITION,
    /** The base's antenna, receiver and biases. Kept for late rovers. */
    STATION,
    /** A service's tile definitions and certificates. Kept for late rovers. */
    SETUP,
    /** Orbits and the like, good for hours: they can wait for room. */
    EPHEMERIS,
    /** State-space corrections, good until newer ones of the same type come. */
    SSR,
    /** Signatures, integrity flags, text and wrappers, which go with the epochs around them. */
    OTHER;

    /** Returns a frame's kind, or null if it is no correction. */
    public static @Nullable Kind of(Frame frame) {
        if (frame.protocol() == Protocol.SBP) {
            return ofSbp(frame.type());
        }
        if (frame.protocol() != Protocol.RTCM3) {
            return null;
        }
        Frame inner = Headers.sbpInside(frame);
        if (inner == null) {
            return ofRtcm(frame.type());
        }
        Kind kind = ofSbp(inner.type());
        return kind == null || kind.belongsToBase() ? OTHER : kind;
    }

    /** Returns filters for every topic of a source that holds corrections. */
    public static List<TopicFilter> topicsOf(String source) {
        Stream<String> sbp = Catalogue.types(Protocol.SBP).stream()
                .filter(type -> ofSbp(type) != null)
                .map(type -> "/sbp/*/" + type);
        return Stream.concat(Stream.of("/rtcm3"), sbp)
                .map(rest -> TopicFilter.parse(source + rest))
                .toList();
    }

    static @Nullable Kind ofSbp(int type) {
        if (type == Headers.SBP_FWD) {
            return OTHER;
        }
        if (Catalogue.role(Protocol.SBP, type) != Role.CORRECTION) {
            return null;
        }
        return switch (type) {
            case 0x43, 0x45, 0x49, 0x4A, 0x640 -> OBSERVATION;
            case 0x44, 0x48 -> POSITION;
            case 0x75 -> STATION;
            case 0x5F5, 0x5F6, 0x5F7, 0x5F8, 0xC02, 0xC04, 0xC05, 0xC09 -> SETUP;
            case 0x604 -> EPHEMERIS;
            default -> type < 0x5DC ? EPHEMERIS : type <= 0x605 ? SSR : OTHER;
        };
    }

    static Kind ofRtcm(int type) {
        if (Headers.isMsm(type) || (type >= 1001 && type <= 1004) || (type >= 1009 && type <= 1012)) {
            return OBSERVATION;
        }
        if ((type >= 1057 && type <= 1068) || (type >= 1240 && type <= 1270)) {
            return SSR;
        }
        return switch (type) {
            case 1005, 1006 -> POSITION;
            case 1007, 1008, 1032, 1033, 1230 -> STATION;
            case 1019, 1020, 1041, 1042, 1043, 1044, 1045, 1046 -> EPHEMERIS;
            default -> OTHER;
        };
    }

    /** Returns whether a rover must get this kind from one base only. */
    boolean belongsToBase() {
        return this == OBSERVATION || this == POSITION || this == STATION;
    }

    /** Returns whether the latest of this kind is given to each new rover. */
    boolean isReplayed() {
        return this == POSITION || this == STATION || this == SETUP;
    }
}
