package io.gnssbroker.frame;

import java.util.Locale;

/** The second level of a topic: what kind of bytes a frame holds. */
public enum Protocol {
    /** Swift Binary Protocol. */
    SBP,
    /** The binary protocol of u-blox. */
    UBX,
    /** NMEA 0183 sentences that start with {@code $}. */
    NMEA,
    /** RTCM version 3. */
    RTCM3,
    /** Navigation sensor data exchange format 0.0. */
    NE,
    /** Bytes as they were read, unframed. */
    RAW,
    /** Fixes and sky views that the broker makes from other frames. They exist as JSON only. */
    NAV;

    private final String id = name().toLowerCase(Locale.ROOT);

    /** Returns the name used in topics, configs and JSON. */
    public String id() {
        return id;
    }

    /**
     * Finds a protocol by its {@link #id()}, in any case.
     *
     * @throws IllegalArgumentException if there is none
     */
    public static Protocol of(String id) {
        for (Protocol protocol : values()) {
            if (protocol.id.equalsIgnoreCase(id)) {
                return protocol;
            }
        }
        throw new IllegalArgumentException("unknown protocol '" + id + "'; use sbp, ubx, nmea, rtcm3, ne or raw");
    }
}
