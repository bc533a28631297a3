package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Guests;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.netty.channel.Channel;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sources that uploads make under the mountpoint {@code *}. Each is a link of its own, with the keys of the one
 * in the config. Starting and stopping links blocks, so this has a thread, for which one task a connection may wait.
 */
final class UploadedSources {
    private static final Logger LOG = LoggerFactory.getLogger(UploadedSources.class);
    private static final int DEFAULT_MAX_SOURCES = 4096;
    private static final Duration DEFAULT_RETIRE_AFTER = Duration.ofMinutes(10);
    private static final long MAX_SWEEP_MILLIS = 60_000;

    /** A source, and the channels that are connected to it or on their way. */
    private static final class Entry {
        final Link link;
        final AtomicInteger channels = new AtomicInteger();
        volatile long lastUsed = System.nanoTime();

        Entry(Link link) {
            this.link = link;
        }

        boolean isIdle() {
            return channels.get() == 0;
        }
    }

    private final Link template;
    private final Hub hub;
    private final int maxSources;
    private final Duration retireAfter;
    private final Map<String, Entry> entries = new ConcurrentHashMap<>();
    private volatile @Nullable EventExecutor worker;

    UploadedSources(Link template) {
        this.template = template;
        hub = template.hub();
        maxSources = template.settings()
                .get("max-sources", Units.integer(1, 1_000_000))
                .orElse(DEFAULT_MAX_SOURCES);
        retireAfter = template.settings().get("retire-after", Units::duration).orElse(DEFAULT_RETIRE_AFTER);
    }

    void start() {
        EventExecutor started = new DefaultEventExecutor(new DefaultThreadFactory("uploads", true));
        long period = Math.min(retireAfter.toMillis(), MAX_SWEEP_MILLIS);
        started.scheduleWithFixedDelay(this::sweep, period, period, TimeUnit.MILLISECONDS);
        worker = started;
    }

    /** Blocks until every source has stopped. */
    void stop() {
        EventExecutor started = worker;
        if (started != null) {
            started.shutdownGracefully(0, 0, TimeUnit.SECONDS).awaitUninterruptibly();
            retire(List.copyOf(entries.values()));
        }
    }

    int size() {
        return entries.size();
    }

    /** Finds or makes a source for an upload. One of the two callbacks is then called on the channel's loop. */
    void claim(String name, Channel channel, Consumer<Link> granted, BiConsumer<Integer, String> refused) {
        EventExecutor started = Objects.requireNonNull(worker);
        if (started.isShuttingDown()) {
            channel.close();
            return;
        }
        started.execute(() -> channel.eventLoop().execute(decide(name, channel, granted, refused)));
    }

    private Runnable decide(String name, Channel channel, Consumer<Link> granted, BiConsumer<Integer, String> refused) {
        Runnable taken = () -> refused.accept(409, "the mountpoint's name belongs to another link");
        if (!entries.containsKey(name)) {
            if (!LinkConfig.isName(name) || hub.isTaken(name)) {
                return taken;
            }
            if (!template.isRunning() || !makeRoom()) {
                return () -> refused.accept(503, "there is no room for another source (max-sources)");
            }
            try {
                Link link = hub.plan(template.config().named(name), made -> new Guests());
                hub.start(List.of(link));
                entries.put(name, new Entry(link));
                LOG.info("{}: made the source {}", template.name(), name);
            } catch (IOException justTaken) {
                return taken;
            }
        }
        Entry entry = Objects.requireNonNull(entries.get(name));
        entry.channels.incrementAndGet();
        channel.closeFuture().addListener(closed -> {
            entry.lastUsed = System.nanoTime();
            entry.channels.decrementAndGet();
        });
        return () -> granted.accept(entry.link);
    }

    private boolean makeRoom() {
        if (entries.size() >= maxSources) {
            long now = System.nanoTime();
            retire(entries.values().stream()
                    .filter(Entry::isIdle)
                    .min(Comparator.comparingLong(entry -> entry.lastUsed - now))
                    .stream()
                    .toList());
        }
        return entries.size() < maxSources;
    }

    private void sweep() {
        retire(entries.values().stream()
                .filter(entry -> entry.isIdle() && System.nanoTime() - entry.lastUsed >= retireAfter.toNanos())
                .toList());
    }

    /** Their rovers stay, and wait for the name. When the whole broker stops, it has stopped these links itself. */
    private void retire(List<Entry> gone) {
        hub.stop(gone.stream().map(entry -> entry.link).filter(Link::isRunning).toList());
        gone.forEach(entry -> entries.remove(entry.link.name()));
    }
}
