package io.gnssbroker.server.fanout;

import io.gnssbroker.route.Topic;
import io.gnssbroker.route.TopicFilter;
import java.util.List;
import java.util.Set;

/**
 * What a client is sent. Clients with equal selections share all the work.
 *
 * @param readable what its rights let it read
 */
public record Selection(Set<TopicFilter> topics, Set<TopicFilter> exclude, List<TopicFilter> readable, Format format) {
    /** The form of each frame. */
    public enum Format {
        RAW,
        /** One line of JSON. */
        JSON,
        /** JSON with {@code payload} beside the fields. */
        JSON_WITH_PAYLOAD
    }

    /** Returns whether a topic that one of {@link #topics} matches is to be sent. */
    boolean admits(Topic topic) {
        return readable.stream().anyMatch(filter -> filter.covers(topic))
                && exclude.stream().noneMatch(filter -> filter.covers(topic));
    }

    boolean wants(String source) {
        return topics.stream()
                .map(TopicFilter::source)
                .anyMatch(name -> name.equals(TopicFilter.ANY) || name.equals(source));
    }
}
