package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.route.TopicFilter;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The changes a link asks for in a base's stream. They are made once for all links that ask for the same.
 *
 * @param convert the name of the format to convert to, or null
 * @param exclude what to leave out, judged after conversion and before the sender is rewritten
 * @param interval the least time between epochs, or zero
 * @param sender the SBP sender or RTCM station id to write, or {@link Frame#NONE}
 */
public record Shape(@Nullable String convert, Set<TopicFilter> exclude, Duration interval, int sender) {
    /** Byte for byte. */
    public static final Shape UNCHANGED = new Shape(null, Set.of(), Duration.ZERO, Frame.NONE);
}
