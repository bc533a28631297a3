package io.gnssbroker.server.cluster;

import io.gnssbroker.relay.Intake;
import io.gnssbroker.server.corrections.Corrections;
import io.gnssbroker.server.fanout.Publisher;
import io.gnssbroker.server.link.Link;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** Brings a source of one other broker into a link of this one. Any thread may call it; it works on the link's loop. */
final class Mirror {
    private static final int MAX_WAITING_BYTES = 4 * 1024 * 1024;
    private static final int MAX_STREAMS = 1024;

    final Link link;
    final Colleague owner;

    private final LongAdder dropped;
    private final AtomicInteger waitingBytes = new AtomicInteger();
    private final Map<Long, RemoteStream> streams = new HashMap<>();
    private boolean closed;

    Mirror(Link link, Colleague owner, LongAdder dropped) {
        this.link = link;
        this.owner = owner;
        this.dropped = dropped;
    }

    /** Follows the source's connections and, unless its frames bring them anyway, its station messages. */
    void update(Description description, boolean flowing) {
        link.loop().execute(() -> {
            if (closed || !link.isRunning()) {
                return;
            }
            List<Long> open =
                    description.streams().stream().map(Description.Stream::id).toList();
            long newest = open.stream().mapToLong(Long::longValue).max().orElse(Long.MAX_VALUE);
            // A higher number is a connection made since the description.
            Map.copyOf(streams).forEach((id, stream) -> {
                if (id < newest && !open.contains(id)) {
                    streams.remove(id);
                    stream.close();
                }
            });
            for (Description.Stream each : description.streams()) {
                boolean known = streams.containsKey(each.id());
                RemoteStream stream = streams.computeIfAbsent(each.id(), id -> RemoteStream.attach(link, each.peer()));
                if (!flowing || !known) {
                    stream.greet(intake(), each.greeting());
                }
            }
            publisher().ratesElsewhere(description.rates());
        });
    }

    void vouch() {
        link.loop().execute(() -> {
            if (!closed && link.isRunning()) {
                intake().vouch();
            }
        });
    }

    void deliver(Stamp stamp, byte[] frames) {
        if (waitingBytes.get() > MAX_WAITING_BYTES) {
            dropped.increment();
            return;
        }
        waitingBytes.addAndGet(frames.length);
        link.loop().execute(() -> {
            waitingBytes.addAndGet(-frames.length);
            if (!pass(stamp, frames, Member.millis())) {
                dropped.increment();
            }
        });
    }

    private boolean pass(Stamp stamp, byte[] frames, long now) {
        // From its first frame, a source's own connection here shuts out every other broker's.
        boolean liveHere = link.attachment(Export.class)
                .filter(own -> own.quiet(now) < Import.LIVE_MILLIS)
                .isPresent();
        boolean room = streams.size() < MAX_STREAMS || streams.containsKey(stamp.stream());
        if (closed || !link.isRunning() || liveHere || !room || owner.lag.isStale(stamp.clock(), now)) {
            return false;
        }
        return streams.computeIfAbsent(stamp.stream(), id -> RemoteStream.attach(link, owner.name))
                .accept(stamp, frames, now);
    }

    void close() {
        link.loop().execute(() -> {
            closed = true;
            streams.values().forEach(RemoteStream::close);
            publisher().ratesElsewhere(null);
        });
    }

    private Intake intake() {
        return Corrections.intakeOf(link).orElseThrow();
    }

    private Publisher publisher() {
        return link.attachment(Publisher.class).orElseThrow();
    }
}
