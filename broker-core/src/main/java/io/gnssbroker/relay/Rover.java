package io.gnssbroker.relay;

import io.gnssbroker.geo.Position;
import io.gnssbroker.route.Audience;
import io.gnssbroker.route.TopicFilter;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One client of the relay. It listens to each base it may use, passes on one, and changes between epochs only. Owned
 * by its link's event loop.
 */
public final class Rover implements AutoCloseable {
    private static final long ALL_LANES = -1;
    private static final int SEARCH_MILLIS = 1000;
    private static final int REVIEW_MILLIS = 3000;

    /**
     * How a rover is doing.
     *
     * @param base the source it gets, or null while it has none
     * @param distance metres to that base or, with none, to the nearest; NaN if unknown
     * @param age seconds since the last epoch sent arrived at the broker; NaN before the first
     * @param ageAtSending seconds that epoch waited in the broker
     * @param bytesOffered what an unlimited link would have carried
     */
    public record Status(
            @Nullable String base,
            @Nullable Position position,
            double distance,
            double age,
            double ageAtSending,
            long epochsSent,
            long epochsDropped,
            long bytesOffered,
            long bytesSent) {}

    private final Relay relay;
    private final Request request;
    private final RoverLink link;
    private final long connection;
    private final Tally tally;
    private final Outbox outbox;

    /** The fingerprints of the last epochs sent, by which a source that only brings them back is known. */
    private final long @Nullable [] sentBeats;

    private int beats;

    /** In order of preference. */
    private List<Base> candidates = List.of();

    private @Nullable Base active;

    /** The base to change to once the active one has finished its epoch. */
    private @Nullable Base next;

    /** The lanes in which this rover has yet to see a unit start. */
    private long unjoined;

    /** The lanes in which it has been given part of an epoch. */
    private long unfinished;

    private @Nullable Position position;
    private double nearestDistance = Double.NaN;
    private @Nullable ScheduledFuture<?> review;
    private boolean closed;

    /** A feed that this rover listens to. */
    private final class Base implements Audience.Listener<Dispatch> {
        final Intake intake;
        final Feed feed;

        /** Dispatches up to this one are covered by the greeting, or are from before it. */
        long after;

        int generation;

        /** Whether it is no candidate any more, and is heard only until its epoch is finished. */
        boolean dismissed;

        Base(TopicFilter pin) {
            intake = relay.acquire(pin.source());
            feed = intake.join(pin, request.shape());
            feed.audience.add(link.loop(), this);
        }

        @Override
        public void accept(Dispatch dispatch) {
            if (closed || dispatch.state.sequence() <= after || dispatch.connection == connection) {
                return;
            }
            if (this == active) {
                follow(this, dispatch);
            } else if (dispatch.beat != null && candidates.contains(this)) {
                consider(this, dispatch);
            }
        }

        @Override
        public void flush() {
            link.flush();
        }

        Pulse pulse() {
            return feed.state().pulse();
        }

        void leave() {
            feed.audience.remove(link.loop(), this);
            intake.leave(feed);
            relay.release(intake);
        }
    }

    Rover(Relay relay, Request request, RoverLink link, Tally tally) {
        this.relay = relay;
        this.request = request;
        this.link = link;
        connection = link.connection();
        this.tally = tally;
        outbox = new Outbox(relay, request, link, tally);
        sentBeats = request.bases().size() == 1 ? null : new long[32];
    }

    void start() {
        candidates = request.bases().stream().map(pin -> new Base(pin)).toList();
        startWithBest();
    }

    /** Tells where the rover is, which chooses its base if it asked for the nearest. */
    public void locate(Position where) {
        position = where;
        if (request.isNearest() && review == null && !closed) {
            review(where);
        }
    }

    /** Returns whether corrections are waiting for the link. */
    public boolean isBehind() {
        return !outbox.isEmpty();
    }

    public Status status() {
        Position base = active == null ? null : active.feed.state().position();
        boolean served = outbox.epochsSent > 0;
        return new Status(
                active == null ? null : active.intake.name,
                position,
                base != null && position != null ? base.distanceTo(position) : nearestDistance,
                served ? (relay.clock.getAsLong() - outbox.lastArrival) / 1e9 : Double.NaN,
                served ? outbox.lastAge / 1e9 : Double.NaN,
                outbox.epochsSent,
                outbox.epochsDropped,
                outbox.bytesOffered,
                outbox.bytesSent);
    }

    @Override
    public void close() {
        closed = true;
        outbox.close();
        if (review != null) {
            review.cancel(false);
        }
        listenTo(List.of());
        dropActive();
    }

    private void startWithBest() {
        long now = relay.clock.getAsLong();
        if (!candidates.isEmpty()) {
            Base best = candidates.stream()
                    .filter(base -> base.pulse().isLive(now))
                    .findFirst()
                    .orElse(candidates.get(0));
            Feed.State state = best.feed.state();
            best.after = state.sequence();
            activate(best, state);
        }
    }

    private void activate(Base base, Feed.State state) {
        dropActive();
        active = base;
        outbox.source = base.intake.name;
        next = null;
        base.generation = state.base();
        unjoined = ALL_LANES;
        unfinished = 0;
        outbox.offer(state.greeting().stream()
                .filter(each -> each.connection() != connection)
                .toList());
    }

    private void dropActive() {
        if (active != null && !candidates.contains(active)) {
            active.leave();
        }
        active = null;
    }

    private void follow(Base base, Dispatch dispatch) {
        if (next != null && next.pulse().isOverdue(relay.clock.getAsLong())) {
            next = null;
        }
        if (next != null || base.dismissed) {
            finishEpoch(dispatch);
            return;
        }
        if (base.generation != dispatch.state.base() && dispatch.epochs > 0) {
            base.generation = dispatch.state.base();
            tally.switches.add(outbox.epochsSent > 0 ? 1 : 0);
        }
        if ((unjoined & dispatch.continued) == 0) {
            unjoined &= ~dispatch.opened;
            outbox.offer(dispatch);
        } else {
            join(dispatch.corrections);
        }
        noteSent(dispatch);
    }

    /** Sends all but the tails of units that began before this rover listened. */
    private void join(List<Correction> corrections) {
        List<Correction> whole = new ArrayList<>();
        for (Correction correction : corrections) {
            unjoined &= correction.opens() ? ~correction.lane() : ALL_LANES;
            if ((unjoined & correction.lane()) == 0) {
                whole.add(correction);
            }
        }
        outbox.offer(whole);
    }

    private void noteSent(Dispatch dispatch) {
        unfinished = dispatch.state.unfinished() & ~unjoined;
        if (sentBeats != null && dispatch.beat != null) {
            sentBeats[Math.floorMod(beats++, sentBeats.length)] = dispatch.beatFingerprint;
        }
    }

    /** Sends only what completes the epochs in progress. */
    private void finishEpoch(Dispatch dispatch) {
        List<Correction> rest = new ArrayList<>();
        for (Correction correction : dispatch.corrections) {
            if (!correction.opens() && (unfinished & correction.lane()) != 0) {
                rest.add(correction);
            }
            unfinished &= correction.opens() || correction.closes() ? ~correction.lane() : ALL_LANES;
        }
        unjoined = ~unfinished;
        outbox.offer(rest);
    }

    private void consider(Base base, Dispatch dispatch) {
        long now = relay.clock.getAsLong();
        if (!isBetter(base, now) || wasSent(dispatch.beatFingerprint)) {
            next = next == base ? null : next;
        } else if (unfinished != 0 && active != null && !active.pulse().isOverdue(now)) {
            next = base;
        } else {
            tally.switches.add(outbox.epochsSent > 0 ? 1 : 0);
            activate(base, dispatch.state);
            List<Correction> rest = new ArrayList<>(dispatch.corrections);
            rest.removeAll(dispatch.state.greeting());
            join(rest);
            noteSent(dispatch);
        }
    }

    private boolean isBetter(Base base, long now) {
        int rank = candidates.indexOf(base);
        if (active != null && candidates.contains(active) && !active.pulse().isOverdue(now)) {
            return rank < candidates.indexOf(active) && base.pulse().isSteady(now);
        }
        return base.pulse().isLive(now)
                && candidates.subList(0, rank).stream()
                        .noneMatch(other -> other != active && other.pulse().isLive(now));
    }

    private boolean wasSent(long fingerprint) {
        return sentBeats != null && Arrays.stream(sentBeats).anyMatch(sent -> sent == fingerprint);
    }

    private void review(Position where) {
        Nearest nearest =
                Nearest.to(where, relay, link, request.maxDistance(), active == null ? null : active.intake.name);
        nearestDistance = nearest.distance();
        listenTo(nearest.sources());
        if (candidates.isEmpty() && unfinished == 0) {
            dropActive();
        } else if (active == null) {
            startWithBest();
        }
        review = link.loop()
                .schedule(
                        () -> review(position != null ? position : where),
                        active == null ? SEARCH_MILLIS : REVIEW_MILLIS,
                        TimeUnit.MILLISECONDS);
    }

    /** Replaces the candidates. The active base is heard until it is dropped, so that its epoch can finish. */
    private void listenTo(List<String> sources) {
        List<Base> old = new ArrayList<>(candidates);
        if (active != null && !old.contains(active)) {
            old.add(active);
        }
        candidates = sources.stream()
                .map(source -> old.stream()
                        .filter(base -> base.intake.name.equals(source))
                        .findFirst()
                        .orElseGet(() -> new Base(TopicFilter.parse(source))))
                .toList();
        old.stream()
                .filter(base -> base != active && !candidates.contains(base))
                .forEach(Base::leave);
        old.forEach(base -> base.dismissed = !candidates.contains(base));
        next = next != null && !next.dismissed ? next : null;
    }
}
