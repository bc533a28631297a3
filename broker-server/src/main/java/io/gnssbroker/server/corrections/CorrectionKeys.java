package io.gnssbroker.server.corrections;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.relay.Request;
import io.gnssbroker.relay.Shape;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Link;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads {@code corrections} and the keys that go with it. */
public final class CorrectionKeys {
    private static final List<String> DEPENDENT =
            List.of("convert", "interval", "max-age", "max-rate", "max-distance", "sender");
    private static final int MAX_BASES = 16;

    private CorrectionKeys() {}

    /**
     * Reads the value of {@code corrections}.
     *
     * @return the bases in order of preference, or none for the nearest
     * @throws IllegalArgumentException with the cause
     */
    public static List<TopicFilter> bases(List<String> names) {
        if (names.equals(List.of(LinkConfig.NEAREST))) {
            return List.of();
        }
        if (names.isEmpty() || names.size() > MAX_BASES) {
            throw new IllegalArgumentException("name a source, a list of up to " + MAX_BASES + ", or 'nearest'");
        }
        List<TopicFilter> bases =
                names.stream().map(TopicFilter::parse).distinct().toList();
        for (TopicFilter base : bases) {
            if (!LinkConfig.isName(base.source())) {
                throw new IllegalArgumentException("name each source; 'nearest' stands alone, and * is not a base");
            }
            if (!base.message().equals(TopicFilter.ANY) || !base.protocol().matches("\\*|sbp|rtcm3|ubx")) {
                throw new IllegalArgumentException("'" + base + "' is no base; write SOURCE, SOURCE/sbp/SENDER or"
                        + " SOURCE/rtcm3/STATION, and leave messages out with 'exclude'");
            }
        }
        return bases;
    }

    static Optional<Request> read(Link link, @Nullable String convert) {
        Settings settings = link.settings();
        if (!settings.has("corrections")) {
            for (String key : DEPENDENT) {
                if (settings.has(key)) {
                    throw settings.error(key, "this applies to corrections; add 'corrections: SOURCE'");
                }
            }
            return Optional.empty();
        }
        List<TopicFilter> bases;
        try {
            List<String> names = settings.list("corrections", String::strip);
            boolean each = link.transport().servesEachSource();
            if (each && !names.equals(List.of(TopicFilter.ANY))) {
                throw new IllegalArgumentException("each mountpoint here has its own base; write corrections: \"*\"");
            }
            bases = each ? List.of(TopicFilter.ALL) : bases(names);
        } catch (IllegalArgumentException e) {
            throw settings.error("corrections", String.valueOf(e.getMessage()));
        }
        if (!link.transport().servesEachSource()) {
            bases.forEach(base -> link.names(base.source(), "corrections"));
        }
        if (!bases.isEmpty() && settings.has("max-distance")) {
            throw settings.error("max-distance", "this goes with 'corrections: nearest'");
        }
        if (!link.transport().listens()
                && bases.stream().anyMatch(base -> base.source().equals(link.name()))) {
            throw settings.error("corrections", "nothing goes back down the link it came from; name another source");
        }
        Shape shape = new Shape(
                convert,
                Set.copyOf(settings.list("exclude", TopicFilter::parseExclusion)),
                settings.get("interval", Units::durationOrOff).orElse(Duration.ZERO),
                settings.get("sender", Units.integer(0, 0xFFFF)).orElse(Frame.NONE));
        return Optional.of(new Request(
                bases,
                settings.get("max-distance", Units::distance)
                        .map(Long::doubleValue)
                        .orElse(Request.DEFAULT_MAX_DISTANCE),
                shape,
                settings.get("max-age", Units::duration).orElse(Request.DEFAULT_MAX_AGE),
                settings.get("max-rate", Units::size).orElse(0L)));
    }
}
