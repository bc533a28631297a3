package io.gnssbroker.server.watch;

import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Raises and clears the findings of the running links. */
public final class Watch implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(Watch.class);

    private final Rounds rounds;
    private @Nullable ScheduledExecutorService timer;
    private volatile Map<String, Demand> demands = Map.of();

    public Watch(Hub hub) {
        rounds = new Rounds(hub);
    }

    @Override
    public Change configure(Settings top) {
        return this::start;
    }

    @Override
    public @Nullable Attachment attach(Link link) {
        Verdicts.ignoredBy(link);
        // Another broker's source flows only on demand, and a listener that makes sources has no frames of its own.
        boolean watched = link.isSource()
                && !link.transport().isStandIn()
                && !link.transport().addsSources();
        return watched ? new SourceWatch(link, () -> demands.getOrDefault(link.name(), Demand.NONE)) : null;
    }

    private synchronized void start() {
        if (timer == null) {
            timer = Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("watch", true));
            timer.scheduleWithFixedDelay(this::goRound, 0, 1, TimeUnit.SECONDS);
        }
    }

    private void goRound() {
        try {
            demands = rounds.make();
        } catch (RuntimeException e) {
            // Otherwise the timer would stop for good, and the findings would stay as they are.
            LOG.error("cannot check the clients", e);
        }
    }

    @Override
    public synchronized void close() {
        if (timer != null) {
            timer.shutdown();
            try {
                timer.awaitTermination(1, TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
