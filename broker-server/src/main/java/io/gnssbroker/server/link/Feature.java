package io.gnssbroker.server.link;

import io.gnssbroker.server.config.Settings;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One part of the broker. A config is first only planned, so that {@code check} touches nothing and a bad reload
 * changes nothing: {@link #configure}, {@link Scheme#create} and {@link #attach} read their keys and throw a
 * {@code ConfigException}, but have no effect until what they return is started.
 */
public interface Feature extends AutoCloseable {
    /** Returns the URL schemes that this part implements. */
    default Map<String, Scheme> schemes() {
        return Map.of();
    }

    /** Reads this part's top-level keys. The result is applied once the config's links run, at each start and reload. */
    default Change configure(Settings top) {
        return () -> {};
    }

    /** Reads this part's keys of a link, and returns its share in that link, if it has any. */
    default @Nullable Attachment attach(Link link) {
        return null;
    }

    /** Returns whether, with this config, this part brings sources that the config does not name. */
    default boolean addsSources(Settings top) {
        return false;
    }

    /** Adds figures that belong to no link. Called off the event loops. */
    default void report(Report report) {}

    /** Called off the event loops, after the links have closed. */
    @Override
    default void close() {}
}
