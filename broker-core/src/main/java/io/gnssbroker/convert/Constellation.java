package io.gnssbroker.convert;

import org.jspecify.annotations.Nullable;

/** A satellite system, in the order of its MSM. The model numbers satellites as MSM does, from 1 to 64. */
enum Constellation {
    GPS(1070, 'G', 0, 0),
    GLONASS(1080, 'R', 6, 0),
    GALILEO(1090, 'E', 2, 0),
    SBAS(1100, 'S', 1, 119),
    QZSS(1110, 'J', 5, 192),
    BEIDOU(1120, 'C', 3, 0),
    NAVIC(1130, 'I', 7, 0);

    static final int MAX_SATELLITE = 64;

    private static final Constellation[] ALL = values();

    /** The PRN, which SBP uses, less the satellite's number. */
    final int prnOffset;

    /** The number of its MSM1, less one. */
    final int msmBase;

    private final char letter;
    private final int ubxId;

    Constellation(int msmBase, char letter, int ubxId, int prnOffset) {
        this.msmBase = msmBase;
        this.letter = letter;
        this.ubxId = ubxId;
        this.prnOffset = prnOffset;
    }

    static Constellation ofMsm(int type) {
        return ALL[(type - GPS.msmBase) / 10];
    }

    static @Nullable Constellation ofUbx(int gnssId) {
        for (Constellation constellation : ALL) {
            if (constellation.ubxId == gnssId) {
                return constellation;
            }
        }
        return null;
    }

    static boolean isSatellite(int number) {
        return number >= 1 && number <= MAX_SATELLITE;
    }

    /** Returns how many milliseconds this system's time of week is behind GPS time. Not for GLONASS. */
    int lag() {
        return this == BEIDOU ? 14_000 : 0;
    }

    /** Returns a satellite's name in RINEX, such as {@code G07}. */
    String nameOf(int satellite) {
        int number = this == SBAS ? satellite + prnOffset - 100 : satellite;
        return letter + (number < 10 ? "0" : "") + number;
    }
}
