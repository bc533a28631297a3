package io.gnssbroker.message;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Where and when the broker got a frame.
 *
 * @param peer the connection that it came by, if its source is a listener
 */
public record Envelope(
        String topic, String source, Instant time, @Nullable String peer) {}
