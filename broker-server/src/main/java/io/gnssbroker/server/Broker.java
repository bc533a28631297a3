package io.gnssbroker.server;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.cluster.Cluster;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.config.ConfigException;
import io.gnssbroker.server.config.Spelling;
import io.gnssbroker.server.convert.Conversion;
import io.gnssbroker.server.corrections.Corrections;
import io.gnssbroker.server.dashboard.Dashboard;
import io.gnssbroker.server.device.Devices;
import io.gnssbroker.server.fanout.Fanout;
import io.gnssbroker.server.http.Exchange;
import io.gnssbroker.server.http.HttpServer;
import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.ntrip.Ntrip;
import io.gnssbroker.server.record.Recordings;
import io.gnssbroker.server.serial.Serial;
import io.gnssbroker.server.sim.Simulators;
import io.gnssbroker.server.status.Status;
import io.gnssbroker.server.stream.Streams;
import io.gnssbroker.server.tcp.Tcp;
import io.gnssbroker.server.tls.Tls;
import io.gnssbroker.server.udp.Udp;
import io.gnssbroker.server.watch.Watch;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One broker. Its methods block, so they are not for an event loop; any other thread may call them. */
public final class Broker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Broker.class);

    /** What a reload did, as names of links. A link that changed is both stopped and started. */
    public record Reloaded(List<String> started, List<String> stopped) {}

    /** A config that has been checked. */
    private record Plan(Config config, List<Link> links, List<Change> changes, boolean openEnded) {}

    private final Supplier<Config> configs;
    private final Network network = new Network();
    private final Hub hub = new Hub(network);
    private final Routes routes = new Routes();
    private final HttpServer http;

    /** The running links that the config names; features may run others. */
    private final List<Link> configured = new ArrayList<>();

    private @Nullable Config current;
    private boolean closed;

    /** Makes a broker that touches nothing yet. It reads its config from {@code configs} at each start and reload. */
    public Broker(Supplier<Config> configs) {
        this.configs = configs;
        Tls tls = hub.install(new Tls());
        Access access = hub.install(new Access(hub));
        Conversion conversion = hub.install(new Conversion());
        // Before the fan-out, so that in each read the rovers are served first.
        Corrections corrections = hub.install(new Corrections(hub, conversion));
        hub.install(corrections.rovers());
        Fanout fanout = hub.install(new Fanout());
        hub.install(new Serial());
        hub.install(new Tcp(access));
        hub.install(new Udp());
        hub.install(new Ntrip(hub, access, tls));
        hub.install(new Recordings(hub));
        hub.install(new Simulators());
        hub.install(new Devices(hub, routes, access));
        hub.install(new Cluster(hub, fanout));
        hub.install(new Watch(hub));
        hub.install(new Dashboard(routes));
        hub.install(new Streams(hub, routes, access, fanout, corrections));
        hub.install(new Status(hub, routes));
        http = hub.install(new HttpServer(network, routes, access, tls));
        routes.add(HttpMethod.POST, "/api/v1/reload", this::reloadFor);
    }

    public Hub hub() {
        return hub;
    }

    public Routes routes() {
        return routes;
    }

    /** Returns where the HTTP port is bound, or nothing if it is off. */
    public Optional<InetSocketAddress> httpAddress() {
        return http.boundAddress();
    }

    /**
     * Reads and checks the config, touching no port or device.
     *
     * @throws ConfigException for the first fault
     */
    public Config check() {
        return plan(configs.get()).config;
    }

    /**
     * Returns once every listener is bound.
     *
     * @throws ConfigException if the config is bad
     * @throws IOException if a listener cannot bind
     */
    public synchronized void start() throws IOException {
        apply(plan(configs.get()));
    }

    /** Applies the config as it is now. Links that have not changed are not touched. If it throws, the old one stays. */
    public synchronized Reloaded reload() throws IOException {
        Config old = current;
        if (closed || old == null) {
            throw new IOException("the broker is not running");
        }
        try {
            Reloaded done = apply(plan(configs.get()), old);
            LOG.info("reloaded: started {}, stopped {}", done.started, done.stopped);
            return done;
        } catch (IOException | ConfigException e) {
            LOG.error("reload refused, and the old config stays: {}", e.getMessage());
            throw e;
        }
    }

    private Plan plan(Config config) {
        List<Change> changes = hub.features().stream()
                .map(feature -> feature.configure(config.top()))
                .toList();
        List<Link> links = config.links().stream().map(hub::plan).toList();
        config.top().rejectUnknown();

        boolean openEnded = links.stream().anyMatch(link -> link.transport().addsSources())
                || hub.features().stream().anyMatch(feature -> feature.addsSources(config.top()));
        List<String> sources =
                links.stream().filter(Link::isSource).map(Link::name).toList();
        for (Link link : links) {
            link.sourcesNamed().forEach((source, key) -> {
                if (!openEnded && !sources.contains(source)) {
                    throw link.settings()
                            .error(key, "there is no source named '" + source + "'" + Spelling.hint(source, sources));
                }
            });
        }
        return new Plan(config, links, changes, openEnded);
    }

    private Reloaded apply(Plan plan, Config fallback) throws IOException {
        try {
            return apply(plan);
        } catch (IOException e) {
            try {
                apply(plan(fallback));
            } catch (IOException | ConfigException lost) {
                LOG.error("cannot restore all of the old config: {}", lost.getMessage());
            }
            throw e;
        }
    }

    private Reloaded apply(Plan plan) throws IOException {
        List<Link> gone =
                configured.stream().filter(link -> !isAmong(link, plan.links)).toList();
        List<Link> added =
                plan.links.stream().filter(link -> !isAmong(link, configured)).toList();
        hub.stop(gone);
        configured.removeAll(gone);
        hub.expectUnnamedSources(plan.openEnded);
        hub.start(added);
        configured.addAll(added);
        for (Change change : plan.changes) {
            change.apply();
        }
        current = plan.config;
        return new Reloaded(
                added.stream().map(Link::name).toList(),
                gone.stream().map(Link::name).toList());
    }

    private static boolean isAmong(Link link, List<Link> others) {
        return others.stream()
                .anyMatch(other ->
                        other.name().equals(link.name()) && other.config().saysTheSameAs(link.config()));
    }

    private void reloadFor(Exchange exchange) {
        if (!exchange.rights().admin()) {
            exchange.fail(HttpResponseStatus.FORBIDDEN, "reloading takes a user with 'admin: true'");
            return;
        }
        exchange.offLoop(() -> {
            try {
                Reloaded done = reload();
                exchange.json(Map.of("started", done.started, "stopped", done.stopped));
            } catch (IOException | ConfigException e) {
                exchange.fail(HttpResponseStatus.UNPROCESSABLE_ENTITY, String.valueOf(e.getMessage()));
            }
        });
    }

    /** Stops the sources, lets the clients take what is on its way to them, and stops everything. */
    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            hub.stop(hub.links());
            hub.features().forEach(Feature::close);
            network.close();
        }
    }
}
