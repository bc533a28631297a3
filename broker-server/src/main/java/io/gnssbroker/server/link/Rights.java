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
 * @param read the topics it may get; all of them for an admin
 * @param publish the sources it may upload to; {@code *} for any
 * @param control the sources it may send commands to; {@code *} for any
 * @param locate whether it may learn where other people's rovers are
 */
public record Rights(
        @Nullable String user,
        List<TopicFilter> read,
        Set<String> publish,
        Set<String> control,
        boolean admin,
        boolean locate) {
    /** May read everything and change nothing: anyone where there are no users, and links that the config sets up. */
    public static final Rights READER = new Rights(null, List.of(TopicFilter.ALL), Set.of(), Set.of(), false, true);

    public static final Rights NONE = new Rights(null, List.of(), Set.of(), Set.of(), false);

    public Rights {
        read = admin ? List.of(TopicFilter.ALL) : read;
    }

    /** Makes the rights of a user. Among users, only an admin may locate others. */
    public Rights(
            @Nullable String user, List<TopicFilter> read, Set<String> publish, Set<String> control, boolean admin) {
        this(user, read, publish, control, admin, admin);
    }

    public boolean mayRead(Topic topic) {
        return read.stream().anyMatch(filter -> filter.covers(topic));
    }

    /** Returns whether it may read every topic of a source, as it must to take its corrections or see its state. */
    public boolean mayReadAllOf(String source) {
        return read.stream().anyMatch(filter -> covers(filter.source(), source) && isWholeSource(filter));
    }

    /** Returns whether there is any source of which it may read every topic. */
    public boolean mayReadSomeSource() {
        return read.stream().anyMatch(Rights::isWholeSource);
    }

    /** Returns whether it may see a link's state. An output's can tell of any source, so that takes the right to all. */
    public boolean maySee(Link link) {
        return mayReadAllOf(link.isSource() ? link.name() : TopicFilter.ANY);
    }

    /** Returns whether it may learn a rover's position, or its distance to a base. A user may for their own. */
    public boolean mayLocate(Peer rover) {
        return locate || (user != null && user.equals(rover.rights().user));
    }

    public boolean mayPublish(String source) {
        return admin || publish.contains(TopicFilter.ANY) || publish.contains(source);
    }

    public boolean mayControl(String source) {
        return admin || control.contains(TopicFilter.ANY) || control.contains(source);
    }

    /** Returns whether these rights allow all that {@code other} allows. */
    public boolean includes(Rights other) {
        return (admin || !other.admin)
                && other.read.stream().allMatch(theirs -> read.stream().anyMatch(ours -> covers(ours, theirs)))
                && other.publish.stream().allMatch(this::mayPublish)
                && other.control.stream().allMatch(this::mayControl);
    }

    private static boolean isWholeSource(TopicFilter filter) {
        return filter.protocol().equals(TopicFilter.ANY)
                && filter.sender().equals(TopicFilter.ANY)
                && filter.message().equals(TopicFilter.ANY);
    }

    private static boolean covers(TopicFilter wide, TopicFilter narrow) {
        return covers(wide.source(), narrow.source())
                && covers(wide.protocol(), narrow.protocol())
                && covers(wide.sender(), narrow.sender())
                && covers(wide.message(), narrow.message());
    }

    private static boolean covers(String wide, String narrow) {
        return wide.equals(TopicFilter.ANY) || wide.equals(narrow);
    }
}
