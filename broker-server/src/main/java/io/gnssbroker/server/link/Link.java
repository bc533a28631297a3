package io.gnssbroker.server.link;

import io.gnssbroker.frame.Framing;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPromise;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One source or output. All connections of a source run on its {@link #loop()}, so what is kept per source has one
 * writer; an output's clients run on any loop. Unless a method says otherwise, any thread may call it.
 */
public final class Link {
    private static final Logger LOG = LoggerFactory.getLogger(Link.class);

    /** A source is up for this long after a valid frame. */
    private static final long FRESH = TimeUnit.SECONDS.toNanos(10);

    /** What an output's clients send is only ever a position or a command, and NE frames can be huge. */
    private static final Framing FROM_CLIENTS =
            Framing.of(EnumSet.of(Protocol.SBP, Protocol.UBX, Protocol.NMEA, Protocol.RTCM3));

    /** How a link is doing. */
    public enum State {
        /** A source delivers valid frames; an output is connected or listening. */
        UP,
        /** Nothing has failed, and nothing flows. */
        WAITING,
        /** It cannot be opened, and is being retried. */
        DOWN;

        public String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private record Failure(String code, String message) {}

    private final Hub hub;
    private final LinkConfig config;
    private final EventLoop loop;
    private final Framing framing;
    private final Findings findings;
    private final Traffic traffic = new Traffic();
    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
    private final Set<Connection> relayed = ConcurrentHashMap.newKeySet();
    private final List<Attachment> attachments = new ArrayList<>();
    private final Map<String, String> sourcesNamed = new LinkedHashMap<>();
    private final Transport transport;
    private boolean released;
    private volatile boolean running;
    private volatile @Nullable Failure failure;
    private volatile long lastFrame;

    Link(Hub hub, LinkConfig config, Scheme scheme, List<Feature> features) {
        this.hub = hub;
        this.config = config;
        loop = hub.network().loopOf(config.name());
        framing = config.isSource() ? framing(config.settings()) : FROM_CLIENTS;
        findings = new Findings(config.name());
        transport = scheme.create(this);
        for (Feature feature : features) {
            Optional.ofNullable(feature.attach(this)).ifPresent(attachments::add);
        }
        config.settings().rejectUnknown();
    }

    private static Framing framing(Settings settings) {
        List<Protocol> protocols = settings.list("protocols", Protocol::of);
        Framing framing;
        try {
            framing = settings.has("protocols") ? Framing.of(Set.copyOf(protocols)) : Framing.ALL;
        } catch (IllegalArgumentException e) {
            throw settings.error("protocols", String.valueOf(e.getMessage()));
        }
        String checksum = settings.get("nmea-checksum", Units.oneOf("required", "optional"))
                .orElse("required");
        return checksum.equals("optional") ? framing.withOptionalNmeaChecksum() : framing;
    }

    public Hub hub() {
        return hub;
    }

    public LinkConfig config() {
        return config;
    }

    public Settings settings() {
        return config.settings();
    }

    public String name() {
        return config.name();
    }

    public boolean isSource() {
        return config.isSource();
    }

    public EventLoop loop() {
        return loop;
    }

    public Framing framing() {
        return framing;
    }

    public Transport transport() {
        return transport;
    }

    public Findings findings() {
        return findings;
    }

    public Traffic traffic() {
        return traffic;
    }

    public Collection<Connection> connections() {
        return Collections.unmodifiableSet(connections);
    }

    /** Returns a feature's share in this link. While planning, only those of earlier features are there. */
    public <T extends Attachment> Optional<T> attachment(Class<T> type) {
        return attachments.stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    /** Notes, while planning, that a key of this link names a source, which must then exist. */
    public void names(String source, String key) {
        sourcesNamed.putIfAbsent(source, key);
    }

    /** Returns the sources that this link's keys name, each with the key. */
    public Map<String, String> sourcesNamed() {
        return Collections.unmodifiableMap(sourcesNamed);
    }

    /** Moves a channel that was accepted elsewhere to this link's loop, as a source needs. Pause its reading first. */
    public ChannelFuture adopt(Channel channel) {
        if (channel.eventLoop() == loop) {
            return channel.newSucceededFuture();
        }
        ChannelPromise moved = channel.newPromise();
        channel.deregister().addListener(done -> loop.register(moved));
        return moved;
    }

    /**
     * Makes a channel one of this link's connections, and lets it read. Call it on the channel's loop, which for a
     * source must be the link's. If the link has stopped, the channel is closed.
     */
    public Connection attach(Channel channel, Peer peer) {
        return attach(channel, peer, null);
    }

    /** Like {@link #attach(Channel, Peer)}, for a client that gets the output's share of {@code onlySource} alone. */
    public Connection attach(Channel channel, Peer peer, @Nullable String onlySource) {
        Connection connection = new Connection(this, channel, peer, onlySource);
        connections.add(connection);
        connection.onClose(() -> connections.remove(connection));
        connection.install();
        if (running && channel.isOpen()) {
            traffic.connectionsOpened.increment();
            attachments.forEach(attachment -> attachment.connected(connection));
            channel.config().setAutoRead(true);
        } else {
            connection.close("the link has stopped");
        }
        return connection;
    }

    /** Like {@link #attach}, for a channel that brings this source's frames from another broker. It is not listed. */
    public Connection attachRelayed(Channel channel, Peer peer) {
        Connection connection = new Connection(this, channel, peer, null);
        relayed.add(connection);
        connection.onClose(() -> relayed.remove(connection));
        connection.install();
        if (running) {
            attachments.forEach(attachment -> attachment.relayed(connection));
        } else {
            connection.close("the link has stopped");
        }
        return connection;
    }

    /** Reports that the link cannot be opened, as a finding, until {@link #recovered()}. */
    public synchronized void failed(String code, String message) {
        Failure earlier = failure;
        if (earlier != null && !earlier.code.equals(code)) {
            findings.clear(earlier.code);
        }
        failure = new Failure(code, message);
        findings.raise(code, message);
    }

    public synchronized void recovered() {
        Failure earlier = failure;
        if (earlier != null) {
            findings.clear(earlier.code);
        }
        failure = null;
    }

    /** Returns whether this source is live on another broker just now. */
    public boolean isElsewhere() {
        return !relayed.isEmpty();
    }

    public State state() {
        if (isElsewhere()) {
            return State.UP;
        }
        if (failure != null) {
            return State.DOWN;
        }
        boolean up = isSource()
                ? !connections.isEmpty() && nanosSinceFrame() < FRESH
                : !connections.isEmpty() || transport.isServing();
        return up ? State.UP : State.WAITING;
    }

    /** Returns how long ago the last valid frame came, or {@link Long#MAX_VALUE} if none has. */
    public long nanosSinceFrame() {
        return traffic.framesReceived() == 0 ? Long.MAX_VALUE : System.nanoTime() - lastFrame;
    }

    /** Adds this link's figures. Call it off the event loops. */
    public void report(Report report) {
        Failure current = failure;
        SocketAddress bound = transport.boundAddress();
        report.fact("url", config.url().toString());
        report.fact("address", bound == null ? null : Sockets.text(bound));
        report.fact("state", state().id());
        report.fact("error", current == null ? null : current.message);
        report.gauge("up", "1 if a source delivers frames, or an output is connected or listening", isUp() ? 1 : 0);
        report.gauge("connections", "Open connections", connections.size());
        if (isSource()) {
            long since = nanosSinceFrame();
            report.gauge(
                    "last_frame_age_seconds",
                    "Time since the last valid frame",
                    since == Long.MAX_VALUE ? Double.NaN : since / 1e9);
        }
        traffic.report(report, isSource());
        transport.report(report);
        attachments.forEach(attachment -> attachment.report(report));
    }

    public boolean isUp() {
        return state() == State.UP;
    }

    public boolean isRunning() {
        return running;
    }

    void framesArrived(int count, long nanos) {
        lastFrame = nanos;
        traffic.framesReceived.add(count);
    }

    /** Starts the attachments, but opens nothing. The result completes on the link's loop. */
    Future<?> prepare() {
        return loop.submit(() -> {
            attachments.forEach(Attachment::start);
            running = true;
        });
    }

    void open() throws IOException {
        try {
            transport.start();
        } catch (IOException e) {
            throw new IOException(name() + ": " + e.getMessage(), e);
        }
        SocketAddress bound = transport.boundAddress();
        if (bound != null) {
            LOG.info("{}: listening on {}", name(), Sockets.text(bound));
        }
    }

    /** Takes no more connections, and closes each once it has sent what it holds. The results tell when they have. */
    List<Future<?>> drain() {
        running = false;
        transport.stop();
        return Stream.concat(connections.stream(), relayed.stream())
                .<Future<?>>map(Connection::finish)
                .toList();
    }

    /** Stops the attachments, once the connections have closed. It may block. */
    Future<?> release() {
        transport.stopped();
        return loop.submit(() -> {
            if (!released) {
                released = true;
                attachments.forEach(Attachment::stop);
            }
        });
    }
}
