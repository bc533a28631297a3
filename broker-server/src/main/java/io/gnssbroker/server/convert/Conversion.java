package io.gnssbroker.server.convert;

import io.gnssbroker.convert.Target;
import io.gnssbroker.relay.Translation;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Link;
import org.jspecify.annotations.Nullable;

/** Reads {@code convert}, {@code position} and {@code antenna}, and tells the relay how streams are converted. */
public final class Conversion implements Feature {
    @Override
    public @Nullable Attachment attach(Link link) {
        return link.isSource() ? new SourceTranslations(link) : null;
    }

    /** Returns what a link's corrections are to be converted to, or null. It is called while planning. */
    public @Nullable String targetOf(Link link) {
        return link.settings().get("convert", Target::of).map(Target::id).orElse(null);
    }

    /** Returns how a source's stream is converted or completed. It is called on its loop, as it starts. */
    public Translation.Factory translationsOf(Link source) {
        return source.attachment(SourceTranslations.class).orElseThrow();
    }
}
