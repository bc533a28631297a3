package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.Topic;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Applies a shape's interval, exclusions and sender to a stream, keeping epochs well-formed. Owned by one thread. */
final class Thinner {
    /** Receivers that do not steer their clock tag epochs a few milliseconds off. */
    private static final int SLACK_MILLIS = 10;

    private static final int MAX_STATION_ID = 0xFFF;

    private final String source;
    private final Shape shape;
    private final long intervalMillis;
    private final Consumer<Correction> out;

    private int lastSeenTime = -1;
    private int lastKeptTime = -1;

    /** The lanes whose current epoch is being kept; at first none, as the stream may be joined in mid-epoch. */
    private long keeping;

    /** Whether the current RTCM epoch's first kept message is still to come. */
    private boolean unopened;

    private boolean mayLoseLast;

    /** The latest RTCM observation, held until it is known whether it has become its epoch's last. */
    private @Nullable Correction held;

    Thinner(String source, Shape shape, Consumer<Correction> out) {
        this.source = source;
        this.shape = shape;
        this.intervalMillis = shape.interval().toMillis();
        this.out = out;
    }

    void accept(Correction correction) {
        if (!correction.isObservation()) {
            passUnlessExcluded(correction);
            return;
        }
        boolean rtcm = correction.frame().protocol() == Protocol.RTCM3;
        if (correction.opens()) {
            keeping = isDue(correction.time()) ? keeping | correction.lane() : keeping & ~correction.lane();
            if (rtcm) {
                releaseHeld(true);
                unopened = true;
                mayLoseLast = excludesObservations(correction.frame().sender());
            }
        }
        if ((keeping & correction.lane()) == 0) {
            return;
        }
        if (rtcm && mayLoseLast) {
            repair(correction);
        } else {
            passUnlessExcluded(correction);
        }
    }

    /** Forgets the epoch in progress, because the next frame is another base's. */
    void restart() {
        held = null;
        keeping = 0;
    }

    private void repair(Correction observation) {
        if (!isExcluded(observation.frame())) {
            releaseHeld(false);
            held = observation.with(observation.frame(), unopened, observation.closes());
            unopened = false;
        }
        if (observation.closes()) {
            releaseHeld(true);
        }
    }

    private void releaseHeld(boolean last) {
        Correction observation = held;
        held = null;
        if (observation != null && last && !observation.closes()) {
            pass(observation.with(Headers.asLast(observation.frame()), observation.opens(), true));
        } else if (observation != null) {
            pass(observation);
        }
    }

    /** Prefers epochs on a multiple of the interval, since a rover ignores those off its own grid. */
    private boolean isDue(int epochTime) {
        if (intervalMillis == 0 || epochTime == lastKeptTime) {
            return true;
        }
        boolean due = lastKeptTime < 0
                || (slot(epochTime) != slot(lastSeenTime)
                        && Math.floorMod(epochTime - lastKeptTime, Headers.DAY_MILLIS) + SLACK_MILLIS
                                >= intervalMillis);
        lastSeenTime = epochTime;
        if (due) {
            lastKeptTime = epochTime;
        }
        return due;
    }

    private long slot(int epochTime) {
        return (epochTime + SLACK_MILLIS) / intervalMillis;
    }

    private void passUnlessExcluded(Correction correction) {
        if (!isExcluded(correction.frame())) {
            pass(correction);
        }
    }

    private void pass(Correction correction) {
        Frame frame = correction.frame();
        if (shape.sender() == Frame.NONE || frame.sender() == Frame.NONE) {
            out.accept(correction);
            return;
        }
        int sender = frame.protocol() == Protocol.RTCM3 ? shape.sender() & MAX_STATION_ID : shape.sender();
        out.accept(correction.with(Frames.withSender(frame, sender), correction.opens(), correction.closes()));
    }

    private boolean isExcluded(Frame frame) {
        return !shape.exclude().isEmpty() && isExcluded(Topic.of(source, frame));
    }

    private boolean isExcluded(Topic topic) {
        return shape.exclude().stream().anyMatch(filter -> filter.covers(topic));
    }

    private boolean excludesObservations(int station) {
        return !shape.exclude().isEmpty()
                && IntStream.rangeClosed(1001, 1137)
                        .filter(type -> Kind.ofRtcm(type) == Kind.OBSERVATION)
                        .anyMatch(type -> isExcluded(Topic.of(source, Protocol.RTCM3, station, type)));
    }
}
