package io.gnssbroker.route;

import io.gnssbroker.frame.Frame;
import java.time.Instant;
import java.util.List;

/**
 * The frames of one read from one connection of a source. Those who are shown a batch only borrow its frames, on the
 * source's thread and until they return; they copy what they keep.
 *
 * @param connection tells this connection from all others of the process, past and present
 * @param nanos when the frames arrived, on the monotonic clock
 * @param time when they arrived by the host's date, which may be wrong or jump
 */
public record Batch(long connection, long nanos, Instant time, List<Frame> frames) {}
