package io.gnssbroker.server.ntrip;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.Topic;
import org.jspecify.annotations.Nullable;

/** A satellite system as a sourcetable names it, in the order of RTCM's MSM. */
enum Constellation {
    GPS(1070, 1019, 0x8A, 0),
    GLO(1080, 1020, 0x8B, 6),
    GAL(1090, 1046, 0x8D, 2),
    SBAS(1100, 1043, 0x8C, 1),
    QZS(1110, 1044, 0x8E, 5),
    BDS(1120, 1042, 0x89, 3),
    IRS(1130, 1041, 0, 7);

    private static final Constellation[] ALL = values();

    /** The number of its MSM1, less one. */
    final int msm;

    final int rtcmEphemeris;
    final int sbpEphemeris;
    private final int ubxId;

    Constellation(int msm, int rtcmEphemeris, int sbpEphemeris, int ubxId) {
        this.msm = msm;
        this.rtcmEphemeris = rtcmEphemeris;
        this.sbpEphemeris = sbpEphemeris;
        this.ubxId = ubxId;
    }

    /** Returns the system of an RTCM observation message, or null for any other. */
    static @Nullable Constellation ofRtcm(int type) {
        if (type > GPS.msm && type <= IRS.msm + 7 && type % 10 >= 1 && type % 10 <= 7) {
            return ALL[(type - GPS.msm) / 10];
        }
        return type >= 1001 && type <= 1004 ? GPS : type >= 1009 && type <= 1012 ? GLO : null;
    }

    static @Nullable Constellation ofSbp(int code) {
        return switch (code) {
            case 0, 1, 5, 6, 7, 8, 9, 10, 11, 56, 57, 58 -> GPS;
            case 2, 41, 42, 43 -> SBAS;
            case 3, 4, 29, 30 -> GLO;
            default -> code >= 14 && code <= 28 ? GAL : code >= 31 && code <= 40 ? QZS : code <= 55 ? BDS : null;
        };
    }

    static @Nullable Constellation ofUbx(int gnssId) {
        for (Constellation each : ALL) {
            if (each.ubxId == gnssId) {
                return each;
            }
        }
        return null;
    }

    /** Returns the system whose orbits a topic carries, or null. */
    static @Nullable Constellation ofEphemeris(Topic topic) {
        for (Constellation each : ALL) {
            if (topic.type() == (topic.protocol() == Protocol.SBP ? each.sbpEphemeris : each.rtcmEphemeris)) {
                return each;
            }
        }
        return null;
    }
}
