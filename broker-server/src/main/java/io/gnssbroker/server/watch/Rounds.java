package io.gnssbroker.server.watch;

import io.gnssbroker.relay.Request;
import io.gnssbroker.relay.Rover;
import io.gnssbroker.server.corrections.RoverConnection;
import io.gnssbroker.server.corrections.Rovers;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Goes round all connections, judges those that are sent something, and learns which sources serve as bases. The
 * loops only read counters for it; the rest is done on the caller's thread, which owns it.
 */
final class Rounds {
    /** So many are asked in one go, so that frames are not kept waiting behind thousands of questions. */
    private static final int AT_ONCE = 256;

    /** With more connections than that, those that show no sign of trouble take turns over this many rounds. */
    private static final int TURNS = 5;

    private record Sample(
            Connection connection,
            Shortfall.Flow flow,
            ClientCheck.@Nullable RoverState rover,
            @Nullable Request request,
            boolean isUneventful) {}

    /** One of the connections that have a finding, the oldest, and how many have it. */
    private record Case(Connection connection, String message, int count) {
        Case and(Case other) {
            Case oldest = connection.id() < other.connection.id() ? this : other;
            return new Case(oldest.connection, oldest.message, count + other.count);
        }

        String describe() {
            Link link = connection.link();
            boolean many = link.transport().listens() || link.connections().size() > 1;
            String others = count == 1 ? "" : " and " + (count - 1) + " more";
            return many ? "Client " + connection.peer().name() + others + ": " + message : message;
        }
    }

    private final Hub hub;
    private final Map<Link, Verdicts> verdicts = new HashMap<>();
    private Map<Connection, ClientCheck> checks = new HashMap<>();

    /** What rovers have asked for, with the last round in which that holds unless it is seen again. */
    private final Map<Request, Long> asked = new HashMap<>();

    private long round;

    Rounds(Hub hub) {
        this.hub = hub;
    }

    /** Makes one round, and returns how each source that is named as a base is used. */
    Map<String, Demand> make() {
        List<Link> links = hub.links();
        Set<Request> requests = new HashSet<>();
        links.forEach(
                link -> link.attachment(Rovers.class).flatMap(Rovers::request).ifPresent(requests::add));

        Map<Connection, ClientCheck> open = new HashMap<>();
        Map<Link, Map<Code, Case>> cases = new HashMap<>();
        Map<Code, String> found = new EnumMap<>(Code.class);
        List<Connection> connections = receiving(links);
        int turns = connections.size() > AT_ONCE ? TURNS : 1;
        round++;
        for (Sample sample : sample(connections, turns)) {
            Connection connection = sample.connection;
            if (sample.request != null) {
                asked.put(sample.request, round + turns - 1);
            }
            ClientCheck check = checks.get(connection);
            if (check == null && turns > 1 && sample.isUneventful()) {
                continue;
            }
            check = check != null ? check : new ClientCheck(sample.flow);
            open.put(connection, check);
            found.clear();
            check.judge(sample.flow, sample.rover, found);
            found.forEach((code, message) -> cases.computeIfAbsent(connection.link(), link -> new EnumMap<>(Code.class))
                    .merge(code, new Case(connection, message, 1), Case::and));
        }
        checks = open;
        asked.values().removeIf(last -> last < round);
        requests.addAll(asked.keySet());
        show(cases);

        Map<String, Demand> demands = new HashMap<>();
        requests.forEach(request ->
                request.bases().forEach(base -> demands.merge(base.source(), Demand.of(request, base), Demand::and)));
        return demands;
    }

    private void show(Map<Link, Map<Code, Case>> cases) {
        cases.keySet().forEach(link -> verdicts.computeIfAbsent(link, Verdicts::new));
        verdicts.forEach((link, shown) -> {
            Map<Code, String> messages = new EnumMap<>(Code.class);
            cases.getOrDefault(link, Map.of()).forEach((code, each) -> messages.put(code, each.describe()));
            shown.show(messages);
        });
        verdicts.keySet().retainAll(cases.keySet());
    }

    private static List<Connection> receiving(List<Link> links) {
        return links.stream()
                .filter(link ->
                        !link.isSource() || link.attachment(Rovers.class).isPresent())
                .flatMap(link -> link.connections().stream())
                .toList();
    }

    private List<Sample> sample(List<Connection> all, int turns) {
        List<Connection> connections = all.stream()
                .filter(each -> each.id() % turns == round % turns || checks.containsKey(each))
                .toList();
        List<Sample> samples = new ArrayList<>();
        for (int from = 0; from < connections.size(); from += AT_ONCE) {
            samples.addAll(
                    hub.ask(connections.subList(from, Math.min(from + AT_ONCE, connections.size())), Rounds::sample));
        }
        return samples;
    }

    private static Sample sample(Connection connection) {
        long sent = connection.bytesSent();
        long unsent = connection.bytesDropped();
        long losses = unsent;
        long limit = connection.peer().bytesPerSecond();
        ClientCheck.RoverState state = null;
        RoverConnection rover = connection.subscription(RoverConnection.class).orElse(null);
        if (rover != null) {
            Rover.Status status = rover.status();
            unsent += status.bytesOffered() - status.bytesSent();
            losses += status.epochsDropped();
            // SSR has no epochs, and only a link's own tally tells of its frames.
            Link link = connection.link();
            losses += link.transport().listens()
                    ? 0
                    : link.attachment(Rovers.class)
                            .map(all -> all.tally().framesDropped())
                            .orElse(0L);
            limit = rover.request().maxRate();
            state = new ClientCheck.RoverState(
                    status.age(),
                    rover.fix(),
                    rover.nanosSinceFix() / 1e9,
                    status.distance(),
                    rover.request().maxDistance());
        }
        Shortfall.Flow flow =
                new Shortfall.Flow(System.nanoTime(), sent + unsent, sent, connection.backlog(), losses, limit);
        return new Sample(
                connection,
                flow,
                state,
                rover == null ? null : rover.request(),
                losses == 0 && !connection.isBehind() && (rover == null || rover.fix() == null));
    }
}
