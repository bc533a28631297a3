package io.gnssbroker.server.link;

import io.gnssbroker.route.Topic;
import io.gnssbroker.route.TopicFilter;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a client may do.
 *
 * @param user null if it has not logged in
 * @param read the topics it may get
 * @param publish the sources it may upload to; {@code *} for any
 * @param control the sources it may send commands to; {@code *} for any
 */
public record Rights(
        @Nullable String user, List<TopicFilter> read, Set<String> publish, Set<String> control, boolean admin) {

    /** May read everything and change nothing: anyone where there are no users, and links that the config sets up. */
    public static final Rights READER = new Rights(null, List.of(TopicFilter.ALL), Set.of(), Set.of(), false);

    public boolean mayRead(Topic topic) {
        return admin || read.stream().anyMatch(filter -> filter.covers(topic));
    }

    /** Returns whether it may read every topic of a source, as it must to take its corrections or see its state. */
    public boolean mayReadAllOf(String source) {
        return admin
                || read.stream()
                        .map(TopicFilter::toString)
                        .anyMatch(filter -> filter.equals(TopicFilter.ANY) || filter.equals(source));
    }

    /** Returns whether it may see a link's state. An output's can tell of any source, so that takes the right to all. */
    public boolean maySee(Link link) {
        return mayReadAllOf(link.isSource() ? link.name() : TopicFilter.ANY);
    }

    public boolean mayPublish(String source) {
        return admin || publish.contains(TopicFilter.ANY) || publish.contains(source);
    }

    public boolean mayControl(String source) {
        return admin || control.contains(TopicFilter.ANY) || control.contains(source);
    }
}
