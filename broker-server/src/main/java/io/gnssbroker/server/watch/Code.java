package io.gnssbroker.server.watch;

import io.gnssbroker.server.config.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The findings that come from watching a stream. Transports raise their own. */
public enum Code {
    SILENT,
    NOISE,
    CHECKSUM_FAILURES,
    NO_OBSERVATIONS,
    NO_BASE_POSITION,
    STATION_ID_MISMATCH,
    NO_GLONASS_BIASES,
    MIXED_MSM,
    UNFINISHED_EPOCHS,
    TWO_BASES,
    SENDER_ZERO,
    BASE_MOVED,
    LINK_TOO_SLOW,
    ROVER_NO_FIX,
    ROVER_TOO_FAR;

    private final String id = name().toLowerCase(Locale.ROOT).replace('_', '-');

    /** Returns the code as users see it, which never changes. */
    public String id() {
        return id;
    }

    static Code of(String id) {
        List<String> ids = Arrays.stream(values()).map(Code::id).toList();
        if (!ids.contains(id)) {
            throw new IllegalArgumentException(
                    "'" + id + "' is no finding that can be ignored" + Spelling.hint(id, ids));
        }
        return values()[ids.indexOf(id)];
    }
}
