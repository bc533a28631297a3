package io.gnssbroker.server.link;

import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.LinkUrl;
import io.gnssbroker.server.config.Spelling;
import io.gnssbroker.server.net.Network;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The running links, and the features that make them up. Safe for any thread, except where a method blocks. */
public final class Hub {
    private static final long STOP_SECONDS = 5;

    private final Network network;
    private final List<Feature> features = new ArrayList<>();
    private final Map<String, Scheme> schemes = new HashMap<>();
    private final Map<String, Link> links = new ConcurrentSkipListMap<>();
    private final AtomicLong connectionIds = new AtomicLong();
    private volatile boolean unnamedSources;

    public Hub(Network network) {
        this.network = network;
    }

    /** Adds a feature, before any link is planned. Features see each link and each read in this order. */
    public <T extends Feature> T install(T feature) {
        features.add(feature);
        schemes.putAll(feature.schemes());
        return feature;
    }

    public List<Feature> features() {
        return List.copyOf(features);
    }

    public Network network() {
        return network;
    }

    /** Checks a link's config and builds the link, with no effect until it is started. */
    public Link plan(LinkConfig config) {
        String name = config.url().scheme();
        Scheme scheme = schemes.get(name);
        if (scheme == null) {
            throw config.settings()
                    .error("url", "unknown scheme '" + name + "'" + Spelling.hint(name, schemes.keySet()));
        }
        return plan(config, scheme);
    }

    /** Builds a link with a transport of the caller's own, such as a source that an upload has named. */
    public Link plan(LinkConfig config, Scheme scheme) {
        return new Link(this, config, scheme, features);
    }

    /** Builds an output that is not in the config and in which no feature has a share: its owner serves each client. */
    public Link planBare(String name, String url, Transport transport) {
        return new Link(
                this,
                LinkConfig.madeUp(name, false, new LinkUrl(url.split("://", 2)[0], url.split("://", 2)[1]), Map.of()),
                link -> transport,
                List.of());
    }

    /**
     * Starts links, and blocks until their listeners are bound. Outputs open first, so that they miss no frame. If one
     * fails, none is left running.
     */
    public void start(List<Link> planned) throws IOException {
        List<Link> started = new ArrayList<>();
        try {
            List<Future<?>> preparing = new ArrayList<>();
            for (Link link : planned) {
                if (!link.transport().isStandIn()) {
                    link(link.name()).filter(old -> old.transport().isStandIn()).ifPresent(old -> stop(List.of(old)));
                }
                if (links.putIfAbsent(link.name(), link) != null) {
                    throw new IOException(link.name() + ": a link of that name is already running");
                }
                started.add(link);
                preparing.add(link.prepare());
            }
            preparing.forEach(Future::syncUninterruptibly);
            for (boolean sources : new boolean[] {false, true}) {
                for (Link link : planned) {
                    if (link.isSource() == sources) {
                        link.open();
                    }
                }
            }
        } catch (IOException | RuntimeException e) {
            stop(started);
            throw e;
        }
    }

    /** Stops links, and blocks until they have flushed and closed. Sources go first, so their last frames get out. */
    public void stop(Collection<Link> running) {
        for (boolean sources : new boolean[] {true, false}) {
            await(running.stream().filter(link -> link.isSource() == sources).map(Link::drain).toList().stream()
                    .flatMap(List::stream)
                    .toList());
        }
        await(running.stream().<Future<?>>map(Link::release).toList());
        running.forEach(link -> links.remove(link.name(), link));
    }

    private static void await(List<Future<?>> steps) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(STOP_SECONDS);
        for (Future<?> step : steps) {
            step.awaitUninterruptibly(Math.max(0, deadline - System.nanoTime()), TimeUnit.NANOSECONDS);
        }
    }

    /** Returns the running links, by name. */
    public List<Link> links() {
        return List.copyOf(links.values());
    }

    public Optional<Link> link(String name) {
        return Optional.ofNullable(links.get(name));
    }

    /** Returns whether a link of this broker's own has this name. */
    public boolean isTaken(String name) {
        return link(name).filter(link -> !link.transport().isStandIn()).isPresent();
    }

    public Optional<Link> source(String name) {
        return link(name).filter(Link::isSource);
    }

    /** Says whether sources that the config does not name may turn up. */
    public void expectUnnamedSources(boolean expected) {
        unnamedSources = expected;
    }

    /** Returns whether a source of this name is running, or could turn up. */
    public boolean mayHaveSource(String name) {
        return unnamedSources || source(name).isPresent();
    }

    /** Asks something of each connection on its own loop, and blocks until all have answered. Nulls are left out. */
    public <T> List<T> ask(Collection<Connection> connections, Function<Connection, @Nullable T> question) {
        Map<EventLoop, List<Connection>> byLoop = new HashMap<>();
        connections.forEach(each ->
                byLoop.computeIfAbsent(each.loop(), loop -> new ArrayList<>()).add(each));
        List<T> answers = new ArrayList<>();
        byLoop.forEach((loop, local) -> loop.submit(() -> {
                    for (Connection connection : local) {
                        Optional.ofNullable(question.apply(connection)).ifPresent(answers::add);
                    }
                })
                .syncUninterruptibly());
        return answers;
    }

    long nextConnectionId() {
        return connectionIds.incrementAndGet();
    }
}
