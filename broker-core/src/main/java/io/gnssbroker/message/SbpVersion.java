package io.gnssbroker.message;

/** The generation of SBP that a link speaks. It decides between layouts of one id that length cannot tell apart. */
public enum SbpVersion {
    /** The first Piksi, whose file messages have no sequence number. */
    V0_15("0.15"),
    /** Version 2.1, whose UTC time ends in a signed residual. */
    V2_1("2.1"),
    /** Version 5.0 and later. */
    CURRENT("5.0");

    private final String id;

    SbpVersion(String id) {
        this.id = id;
    }

    /** Returns the name used in configs and on the command line. */
    public String id() {
        return id;
    }

    /**
     * Finds a version by its {@link #id()}; {@code current} is 5.0.
     *
     * @throws IllegalArgumentException if there is none
     */
    public static SbpVersion of(String id) {
        for (SbpVersion version : values()) {
            if (version.id.equals(id) || version.name().equalsIgnoreCase(id)) {
                return version;
            }
        }
        throw new IllegalArgumentException("unknown SBP version '" + id + "'; use 0.15, 2.1 or 5.0");
    }
}
