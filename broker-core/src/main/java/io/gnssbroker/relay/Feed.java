package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.route.Audience;
import io.gnssbroker.route.Parcel;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A track in one shape, packed once for all its rovers. Its source's thread writes it; rovers on any thread join its
 * audience and read its state.
 */
final class Feed {
    /**
     * The feed at one moment.
     *
     * @param sequence how many dispatches there have been
     * @param base how often the base has changed
     * @param greeting what a new rover gets first
     * @param unfinished the lanes with an epoch in progress
     */
    record State(
            long sequence,
            int base,
            List<Correction> greeting,
            long unfinished,
            Pulse pulse,
            @Nullable Position position) {}

    final Shape shape;
    final Audience<Dispatch> audience = new Audience<>();

    /** Guarded by the intake. */
    int rovers;

    private final String source;
    private final Thinner thinner;
    private final StationCache greeting = new StationCache();
    private List<Correction> pending = new ArrayList<>();
    private long unfinished;
    private volatile State state;

    Feed(String source, Shape shape, Pulse pulse) {
        this.source = source;
        this.shape = shape;
        thinner = new Thinner(source, shape, this::add);
        state = new State(0, 0, List.of(), 0, pulse, null);
    }

    State state() {
        return state;
    }

    void accept(Correction correction) {
        thinner.accept(correction);
    }

    /** Forgets the epoch in progress, because the next frame is another base's. */
    void abandonEpoch() {
        unfinished = 0;
        thinner.restart();
    }

    void outdate(Predicate<Correction> outdated) {
        greeting.removeIf(outdated);
    }

    /** Sends what the last read brought, with how the track stands after it. */
    void flush(ByteBufAllocator allocator, long connection, int base, Pulse pulse, @Nullable Position position) {
        long sequence = state.sequence + (pending.isEmpty() ? 0 : 1);
        // Written before the audience is read: a rover that joins meanwhile finds these frames in one or the other.
        state = new State(sequence, base, greeting.messages(), unfinished, pulse, position);
        if (pending.isEmpty() || audience.isEmpty()) {
            pending.clear();
            return;
        }
        List<Frame> frames = new ArrayList<>(pending.size());
        pending.forEach(correction -> frames.add(correction.frame()));
        Dispatch dispatch = new Dispatch(pending, Parcel.of(source, allocator, frames), connection, state);
        pending = new ArrayList<>();
        try {
            audience.tell(dispatch);
        } finally {
            dispatch.release();
        }
    }

    private void add(Correction correction) {
        if (correction.kind().isReplayed()) {
            greeting.put(correction);
        } else if (correction.isObservation()) {
            unfinished = correction.closes() ? unfinished & ~correction.lane() : unfinished | correction.lane();
        }
        pending.add(correction);
    }
}
