package io.gnssbroker.server.link;

import org.jspecify.annotations.Nullable;

/**
 * Takes the figures of a link, or of the broker, once for both the status and the metrics. A name such as
 * {@code frames_sent} is the status key as it is, and the metric {@code gnss_broker_frames_sent_total}.
 */
public interface Report {
    /** Adds a number that only grows. */
    void counter(String name, String help, Number value);

    /** Adds a number that may fall. NaN means unknown. */
    void gauge(String name, String help, Number value);

    /** Adds something for the status alone: a string, a number, a boolean, or maps and lists of those. */
    void fact(String name, @Nullable Object value);

    /**
     * Returns a report whose figures are told apart by one more label, whose values must be a bounded set. In the
     * status each such figure is an object keyed by those values.
     */
    Report by(String label, String value);
}
