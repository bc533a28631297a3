package io.gnssbroker.server.link;

import java.io.IOException;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Brings a link its channels, through {@link Link#attach}, for as long as the link runs. */
public interface Transport {
    /**
     * Starts. It is called off the event loops, and blocks only to bind a listener.
     *
     * @throws IOException only if a listener cannot bind; anything else is retried for ever
     */
    void start() throws IOException;

    /** Stops bringing channels; the link closes those it has. It may block until a listener's address is free. */
    void stop();

    /** Frees what the link's connections needed, once they are closed. It may block. */
    default void stopped() {}

    /** Returns the address a listener is bound to. */
    default @Nullable SocketAddress boundAddress() {
        return null;
    }

    /** Returns whether this waits for others to connect, so that frames are marked with their peer. */
    default boolean listens() {
        return false;
    }

    /** Returns whether an output that has no connection is working all the same. */
    default boolean isServing() {
        return listens();
    }

    /** Returns whether this makes sources that the config does not name. */
    default boolean addsSources() {
        return false;
    }

    /** Returns whether each client of this output asks for one source by name, as under the mountpoint {@code *}. */
    default boolean servesEachSource() {
        return false;
    }

    /** Returns whether this source has sent nothing only because it waits for its first subscriber. */
    default boolean awaitsSubscriber() {
        return false;
    }

    /** Returns whether this only holds the name of another broker's source, and gives way to any link of that name. */
    default boolean isStandIn() {
        return false;
    }

    /** Adds this transport's own figures. Called off the event loops. */
    default void report(Report report) {}
}
