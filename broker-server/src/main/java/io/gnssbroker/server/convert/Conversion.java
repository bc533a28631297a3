package io.gnssbroker.server.convert;

import io.gnssbroker.relay.Translation;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Link;
import org.jspecify.annotations.Nullable;

/** Tells the relay how streams are converted. */
public final class Conversion implements Feature {
    /** Returns what a link's corrections are to be converted to, or null. It is called while planning. */
    public @Nullable String targetOf(Link link) {
        return null;
    }

    /** Returns how a source's stream is converted or completed. It is called on its loop, as it starts. */
    public Translation.Factory translationsOf(Link source) {
        return convert -> null;
    }
}
