package io.gnssbroker.server.link;

/** A feature's share in one link. */
public interface Attachment {
    /** Called on the link's loop, before it has any connection. */
    default void start() {}

    /** Called on the connection's loop, before it has read anything. This is where to add its listeners. */
    default void connected(Connection connection) {}

    /** Like {@link #connected}, for frames of this source that another broker passes on. Nothing can be sent back. */
    default void relayed(Connection connection) {}

    /** Adds figures to the link's status and metrics. Called off the event loops. */
    default void report(Report report) {}

    /** Called on the link's loop, after its connections have closed. */
    default void stop() {}
}
