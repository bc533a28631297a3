package io.gnssbroker.convert;

import io.gnssbroker.frame.Protocol;

/** What corrections can be converted to. */
public enum Target {
    /** MSG_OBS and its companions. */
    SBP("sbp", Protocol.SBP),
    /** The compact MSM that every current rover reads. */
    RTCM3_MSM4("rtcm3-msm4", Protocol.RTCM3),
    /** MSM with Doppler, GLONASS channels and finer steps. */
    RTCM3_MSM7("rtcm3-msm7", Protocol.RTCM3);

    final Protocol protocol;
    private final String id;

    Target(String id, Protocol protocol) {
        this.id = id;
        this.protocol = protocol;
    }

    /** Returns the name used in configs and on the command line. */
    public String id() {
        return id;
    }

    /**
     * Finds a target by its {@link #id()}, in any case.
     *
     * @throws IllegalArgumentException if there is none
     */
    public static Target of(String id) {
        for (Target target : values()) {
            if (target.id.equalsIgnoreCase(id)) {
                return target;
            }
        }
        throw new IllegalArgumentException("cannot convert to '" + id + "'; use sbp, rtcm3-msm4 or rtcm3-msm7");
    }
}
