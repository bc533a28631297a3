package io.gnssbroker.server.device.talk;

import io.gnssbroker.frame.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A request that may safely be sent more than once, and how to tell its reply.
 *
 * @param about what is asked for, as an error would put it after "no answer to"
 */
public record Question<T>(String about, List<Frame> request, Reply<T> reply) {
    /** Picks a reply out of the stream. */
    public interface Reply<T> {
        /** Returns what a frame answers, or null if it is about something else. */
        @Nullable
        T read(Frame frame) throws DeviceException;
    }

    public Question(String about, Frame request, Reply<T> reply) {
        this(about, List.of(request), reply);
    }

    /** Returns this question followed by another, whose reply gives an empty answer. */
    public Question<Optional<T>> before(Question<?> other) {
        List<Frame> both = new ArrayList<>(request);
        both.addAll(other.request);
        return new Question<>(about, both, frame -> {
            T answer = reply.read(frame);
            return answer != null || other.reply.read(frame) != null ? Optional.ofNullable(answer) : null;
        });
    }
}
