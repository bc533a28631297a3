package io.gnssbroker.server.fanout;

import io.gnssbroker.route.Audience;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.link.Connection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One connection's subscription to topics. It ends with the connection, and belongs to that connection's loop. */
public final class Subscriber implements Connection.Subscription {
    private final Fanout fanout;
    private final Connection connection;
    private final long maxBacklog;
    private Membership current;

    /** A place in a group, for the reads routed in a range of turns. */
    private final class Membership implements Audience.Listener<Group.Delivery> {
        final Group group;
        long from;
        long until = Long.MAX_VALUE;

        Membership(Selection selection) {
            group = fanout.join(selection);
            group.audience.add(connection.loop(), this);
        }

        @Override
        public void accept(Group.Delivery delivery) {
            if (delivery.turn >= from && delivery.turn < until) {
                connection.writeWithin(maxBacklog, delivery.parcel);
            }
        }

        @Override
        public void flush() {
            connection.flush();
        }

        void leave() {
            until = Long.MIN_VALUE;
            group.audience.remove(connection.loop(), this);
            fanout.leave(group);
        }
    }

    Subscriber(Fanout fanout, Connection connection, Selection selection, long maxBacklog) {
        this.fanout = fanout;
        this.connection = connection;
        this.maxBacklog = maxBacklog;
        current = new Membership(selection);
        connection.onClose(() -> current.leave());
        connection.subscribed(this);
    }

    public Selection selection() {
        return current.group.selection;
    }

    /**
     * Changes the selection. Each read is routed by the old one or by the new one, so a topic in both loses no frame
     * and gets none twice.
     *
     * @param done runs when the last frame routed by the old selection has been sent
     */
    public void change(Selection selection, Runnable done) {
        if (!connection.channel().isOpen()) {
            return;
        }
        Membership old = current;
        current = new Membership(selection);
        current.from = fanout.nextTurn();
        old.until = current.from;
        connection.link().hub().network().afterAllLoops(connection.loop(), () -> {
            old.leave();
            done.run();
        });
    }

    @Override
    public boolean wants(String source) {
        return selection().wants(source);
    }

    @Override
    public void describe(Map<String, @Nullable Object> entry) {
        entry.put(
                "topics",
                selection().topics().stream()
                        .map(TopicFilter::toString)
                        .sorted()
                        .toList());
    }
}
