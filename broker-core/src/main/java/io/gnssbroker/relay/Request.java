package io.gnssbroker.relay;

import io.gnssbroker.route.TopicFilter;
import java.time.Duration;
import java.util.List;

/**
 * The corrections a link asks for.
 *
 * @param bases sources in order of preference, each perhaps pinned to a protocol and sender; none for the nearest
 * @param maxDistance in metres, how far the nearest base may be
 * @param maxAge how long after its arrival an epoch may still start to go out
 * @param maxRate bytes a second, or 0 for as fast as the link takes them
 */
public record Request(List<TopicFilter> bases, double maxDistance, Shape shape, Duration maxAge, long maxRate) {
    public static final double DEFAULT_MAX_DISTANCE = 50_000;
    public static final Duration DEFAULT_MAX_AGE = Duration.ofSeconds(2);

    /** Asks for these bases' streams as they are, or with none for the nearest base's. */
    public static Request of(List<TopicFilter> bases) {
        return new Request(bases, DEFAULT_MAX_DISTANCE, Shape.UNCHANGED, DEFAULT_MAX_AGE, 0);
    }

    public boolean isNearest() {
        return bases.isEmpty();
    }
}
