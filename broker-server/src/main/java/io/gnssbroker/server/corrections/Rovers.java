package io.gnssbroker.server.corrections;

import io.gnssbroker.relay.Relay;
import io.gnssbroker.relay.Request;
import io.gnssbroker.relay.Rover;
import io.gnssbroker.relay.Tally;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The rovers of one link, and their figures. Safe for any thread. */
public final class Rovers implements Attachment {
    private final Relay relay;
    private final Link link;
    private final @Nullable Request request;
    private final Tally tally = new Tally();
    private final Map<Connection, RoverConnection> rovers = new ConcurrentHashMap<>();

    Rovers(Relay relay, Link link, @Nullable Request request) {
        this.relay = relay;
        this.link = link;
        this.request = request;
    }

    /** Returns what the link's config asks for. */
    public Optional<Request> request() {
        return Optional.ofNullable(request);
    }

    public Tally tally() {
        return tally;
    }

    /** Returns the rover at the end of one of the link's connections. Use it on that connection's loop. */
    public Optional<RoverConnection> of(Connection connection) {
        return Optional.ofNullable(rovers.get(connection));
    }

    @Override
    public void connected(Connection connection) {
        Request all = Objects.requireNonNull(request);
        serve(
                connection,
                new Request(
                        connection.narrow(all.bases()), all.maxDistance(), all.shape(), all.maxAge(), all.maxRate()));
    }

    /** Sends corrections to a connection until it closes. Call it on the connection's loop. */
    public void serve(Connection connection, Request wanted) {
        rovers.put(connection, new RoverConnection(relay, connection, wanted, tally));
        connection.onClose(() -> rovers.remove(connection));
    }

    @Override
    public void report(Report report) {
        List<Rover.Status> all = link.hub()
                .ask(
                        rovers.keySet(),
                        each -> of(each).map(RoverConnection::status).orElse(null));
        Map<String, Integer> byBase = new TreeMap<>();
        all.stream()
                .map(Rover.Status::base)
                .filter(Objects::nonNull)
                .forEach(base -> byBase.merge(base, 1, Integer::sum));
        byBase.forEach(
                (base, count) -> report.by("base", base).gauge("active_base", "Rovers that follow this base", count));
        report.gauge(
                "correction_age_seconds",
                "Time since the last epoch sent arrived at the broker, for the rover that is worst off",
                worst(all.stream().map(Rover.Status::age).toList()));
        report.gauge(
                "age_at_sending_seconds",
                "Time the last epoch sent waited in the broker, for the rover that is worst off",
                worst(all.stream().map(Rover.Status::ageAtSending).toList()));
        report.counter("epoch_wait_seconds", "Time that all epochs sent waited in the broker", tally.ageSeconds());
        report.counter("epochs_sent", "Epochs sent, once for each rover", tally.epochsSent());
        report.counter("epochs_dropped", "Whole epochs that a slow link had no time for", tally.epochsDropped());
        report.counter(
                "corrections_dropped", "Frames of every kind that a slow link had no time for", tally.framesDropped());
        report.counter("base_switches", "Times a rover was moved to another base", tally.switches());
    }

    private static double worst(List<Double> ages) {
        return ages.stream().filter(age -> !age.isNaN()).max(Double::compare).orElse(Double.NaN);
    }
}
