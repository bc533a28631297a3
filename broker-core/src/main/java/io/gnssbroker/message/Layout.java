package io.gnssbroker.message;

/** One form of a message. The current form has an empty name. */
record Layout(String name, Struct struct) {
    boolean belongsTo(SbpVersion version) {
        return name.startsWith(version.id());
    }

    boolean isOfOlderSbp() {
        return belongsTo(SbpVersion.V0_15) || belongsTo(SbpVersion.V2_1);
    }
}
