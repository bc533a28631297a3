package io.gnssbroker.server.fanout;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.Router;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Link;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Joins publishers to subscribers. Safe for any thread. */
public final class Fanout implements Feature {
    /** How far a stream client may fall behind, in bytes, unless its link says otherwise. */
    public static final long DEFAULT_MAX_BACKLOG = 1024 * 1024;

    final Router<Group> router = new Router<>();

    private final Map<Selection, Group> groups = new HashMap<>();

    /** How many filters there are, by their source. */
    private final Map<String, Integer> filters = new ConcurrentHashMap<>();

    /** How many of them ask for {@code nav}, since making those messages takes decoding. */
    private final Map<String, Integer> navFilters = new ConcurrentHashMap<>();

    /** Grows whenever a client changes its selection. */
    private final AtomicLong turn = new AtomicLong();

    @Override
    public @Nullable Attachment attach(Link link) {
        return link.isSource() ? new Publisher(this, link) : TopicOutput.read(this, link);
    }

    /** Sends a selection to a connection until it closes. Call it on the connection's loop. */
    public Subscriber subscribe(Connection connection, Selection selection, long maxBacklog) {
        return new Subscriber(this, connection, selection, maxBacklog);
    }

    synchronized Group join(Selection selection) {
        Group group = groups.computeIfAbsent(selection, Group::new);
        if (group.members++ == 0) {
            for (TopicFilter filter : selection.topics()) {
                router.add(filter, group);
                count(filter, 1);
            }
        }
        return group;
    }

    synchronized void leave(Group group) {
        if (--group.members == 0) {
            groups.remove(group.selection);
            for (TopicFilter filter : group.selection.topics()) {
                router.remove(filter, group);
                count(filter, -1);
            }
        }
    }

    private void count(TopicFilter filter, int change) {
        filters.merge(filter.source(), change, Fanout::sumOrNothing);
        if (filter.protocol().equals(Protocol.NAV.id())) {
            navFilters.merge(filter.source(), change, Fanout::sumOrNothing);
        }
    }

    private static @Nullable Integer sumOrNothing(int a, int b) {
        return a + b == 0 ? null : a + b;
    }

    /** Returns whether any client has a filter for this source. */
    public boolean isWanted(String source) {
        return filters.containsKey(source) || filters.containsKey(TopicFilter.ANY);
    }

    boolean isNavWanted(String source) {
        return navFilters.containsKey(source) || navFilters.containsKey(TopicFilter.ANY);
    }

    long turn() {
        return turn.get();
    }

    long nextTurn() {
        return turn.incrementAndGet();
    }
}
