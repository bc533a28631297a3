package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.route.Parcel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Writes to one rover no faster than its link or its pace allows, so that all waiting happens in the backlog, where
 * it can be judged. Owned by its rover's thread.
 */
final class Outbox {
    /** The most that is handed over at once, since what a link has taken can no longer be dropped. */
    private static final int MAX_DIRECT_BYTES = 4096;

    private static final int CHUNK_BYTES = 1024;

    /** How far ahead of its pace a link may run, so that a late timer does not leave the air unused. */
    private static final long LEAD = TimeUnit.MILLISECONDS.toNanos(40);

    private final Relay relay;
    private final RoverLink link;
    private final Tally tally;
    private final long maxAge;
    private final long maxRate;

    /** Null while the link keeps up, as most do all the time. */
    private @Nullable Backlog backlog;

    /** When a paced link will have sent all it has been given. */
    private long freeAt;

    private boolean waiting;
    private boolean closed;

    /** The name of the base being followed. */
    String source = "";

    long epochsSent;
    long epochsDropped;
    long bytesOffered;
    long bytesSent;
    long lastAge;

    /** When the last epoch sent had arrived at the broker. */
    long lastArrival;

    Outbox(Relay relay, Request request, RoverLink link, Tally tally) {
        this.relay = relay;
        this.link = link;
        this.tally = tally;
        maxAge = request.maxAge().toNanos();
        maxRate = request.maxRate();

        freeAt = relay.clock.getAsLong();
    }

    /** Sends a whole dispatch: on a healthy link as the one buffer that all such links share. Flush the link next. */
    void offer(Dispatch dispatch) {
        int size = dispatch.parcel.content().writerIndex();
        long now = relay.clock.getAsLong();
        long arrival = dispatch.corrections.get(0).nanos();
        boolean direct = maxRate == 0 && size <= MAX_DIRECT_BYTES && now - arrival <= maxAge;
        if (direct && link.isIdle() && (backlog == null || backlog.letsPast(dispatch))) {
            bytesOffered += size;
            if (dispatch.epochs > 0) {
                countSent(dispatch.epochs, arrival, now);
            }
            bytesSent += size;
            link.write(dispatch.parcel);
            backlog = backlog == null || backlog.isSpent() ? null : backlog;
        } else {
            offer(dispatch.corrections);
        }
    }

    void offer(List<Correction> corrections) {
        if (backlog == null) {
            backlog = new Backlog(maxAge, this::countDropped);
        }
        for (Correction correction : corrections) {
            bytesOffered += correction.frame().length();
            backlog.add(correction);
        }
        pump();
    }

    boolean isEmpty() {
        return backlog == null || backlog.isEmpty();
    }

    void close() {
        closed = true;
    }

    private void pump() {
        while (!closed && backlog != null) {
            long now = relay.clock.getAsLong();
            backlog.expire(now);
            if (waiting || backlog.isEmpty()) {
                return;
            }
            if (!link.isIdle()) {
                waiting = true;
                link.whenIdle(this::resume);
            } else if (freeAt - now > LEAD) {
                waiting = true;
                link.loop().schedule(this::resume, freeAt - now - LEAD, TimeUnit.NANOSECONDS);
            } else {
                sendChunk(backlog, now);
            }
        }
    }

    private void resume() {
        waiting = false;
        pump();
    }

    private void sendChunk(Backlog from, long now) {
        List<Frame> frames = new ArrayList<>();
        freeAt = now + Math.max(0, freeAt - now);
        for (int size = 0; size < CHUNK_BYTES && freeAt - now <= LEAD; ) {
            Correction next = from.poll(freeAt);
            if (next == null) {
                break;
            }
            if (next.opensEpoch()) {
                countSent(1, next.nanos(), freeAt);
            }
            frames.add(next.frame());
            size += next.frame().length();
            freeAt += maxRate == 0 ? 0 : TimeUnit.SECONDS.toNanos(next.frame().length()) / maxRate;
            if (next.isObservation() && next.closes()) {
                break;
            }
        }
        if (!frames.isEmpty()) {
            Parcel parcel = Parcel.of(source, relay.allocator, frames);
            try {
                bytesSent += parcel.content().writerIndex();
                link.send(parcel);
            } finally {
                parcel.release();
            }
        }
    }

    private void countSent(int epochs, long arrival, long now) {
        epochsSent += epochs;
        lastArrival = arrival;
        lastAge = now - arrival;
        tally.epochsSent.add(epochs);
        tally.ageNanos.add(epochs * lastAge);
    }

    private void countDropped(int epochs, int frames) {
        epochsDropped += epochs;
        tally.epochsDropped.add(epochs);
        tally.framesDropped.add(frames);
    }
}
