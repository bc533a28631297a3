package io.gnssbroker.nav;

import org.jspecify.annotations.Nullable;

/**
 * A satellite, numbered as in {@link Sky.Satellite}. A GLONASS satellite whose slot is not known yet has a negative
 * number, which only keeps it apart from the others.
 */
record SatelliteId(Constellation system, int number) implements Comparable<SatelliteId> {
    private static final int UNKNOWN_SLOT = 255;

    /** Reads the numbering of UBX NAV-SAT and NAV-SIG. */
    static @Nullable SatelliteId ofUbx(int gnssId, int svId, int unknownSlot) {
        Constellation system = Constellation.ofUbxId(gnssId);
        if (system == null) {
            return null;
        }
        return new SatelliteId(
                system, svId == UNKNOWN_SLOT ? -1 - unknownSlot : system == Constellation.QZSS ? svId + 192 : svId);
    }

    /** Reads the single range of numbers in UBX NAV-SVINFO. */
    static @Nullable SatelliteId ofSvInfo(int id, int unknownSlot) {
        if (id >= 33 && id <= 64) {
            return new SatelliteId(Constellation.BEIDOU, id - 27);
        } else if (id >= 159 && id <= 163) {
            return new SatelliteId(Constellation.BEIDOU, id - 158);
        } else if (id >= 211 && id <= 246) {
            return new SatelliteId(Constellation.GALILEO, id - 210);
        }
        return id == UNKNOWN_SLOT ? new SatelliteId(Constellation.GLONASS, -1 - unknownSlot) : ofNmea(null, id);
    }

    /** Reads NMEA's numbering, given the system that the talker or system id names, if any. */
    static @Nullable SatelliteId ofNmea(@Nullable Constellation named, int id) {
        if (id < 1) {
            return null;
        } else if (named == Constellation.GLONASS) {
            return new SatelliteId(named, id > 64 ? id - 64 : id);
        } else if (named == Constellation.QZSS) {
            return new SatelliteId(named, id <= 10 ? id + 192 : id);
        } else if (named != null && named != Constellation.GPS) {
            // Makers add 100, 200, 300 or 400 to tell the systems apart.
            return new SatelliteId(named, id % 100);
        } else if (id <= 32) {
            return new SatelliteId(Constellation.GPS, id);
        } else if (id <= 64 || (id >= 120 && id <= 158)) {
            return new SatelliteId(Constellation.SBAS, id <= 64 ? id + 87 : id);
        } else if (id <= 96) {
            return new SatelliteId(Constellation.GLONASS, id - 64);
        } else if (id >= 193 && id <= 202) {
            return new SatelliteId(Constellation.QZSS, id);
        } else if (id >= 301 && id <= 336) {
            return new SatelliteId(Constellation.GALILEO, id - 300);
        }
        return (id >= 203 && id <= 263) || (id >= 401 && id <= 463)
                ? new SatelliteId(Constellation.BEIDOU, id % 100)
                : null;
    }

    @Override
    public int compareTo(SatelliteId other) {
        return system != other.system ? system.compareTo(other.system) : Integer.compare(number, other.number);
    }
}
