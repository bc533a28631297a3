package io.gnssbroker.server.status;

import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.corrections.Rovers;
import io.gnssbroker.server.http.Exchange;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Rights;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One request for {@code /api/v1/clients}. It picks the page before asking the event loops about anyone, so a short
 * page costs them little however many clients there are.
 *
 * @param receiving whether to leave out the connections that are sent nothing
 * @param match lower-case text to find in the link's name, the peer, the user or the agent
 */
record ClientList(Rights rights, boolean receiving, String match, int offset, int limit) {

    static ClientList askedBy(Exchange exchange) {
        Function<String, Integer> count = Units.integer(0, Integer.MAX_VALUE);
        return new ClientList(
                exchange.rights(),
                parameter(exchange, "receiving", Units::bool, false),
                exchange.parameter("match").orElse("").toLowerCase(Locale.ROOT),
                parameter(exchange, "offset", count, 0),
                parameter(exchange, "limit", count, Integer.MAX_VALUE));
    }

    private static <T> T parameter(Exchange exchange, String name, Function<String, T> parser, T absent) {
        try {
            return exchange.parameter(name).map(parser).orElse(absent);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    /** Blocks until the event loops have answered. */
    Object answer(Hub hub) {
        List<Connection> found = hub.links().stream()
                .filter(link -> !receiving || isSentTo(link))
                .flatMap(this::visibleOf)
                .filter(this::matches)
                .sorted(Comparator.comparingLong(Connection::id))
                .toList();
        List<Map<String, @Nullable Object>> page =
                hub.ask(found.stream().skip(offset).limit(limit).toList(), this::describe);
        page.sort(Comparator.comparing(entry -> (Long) entry.get("id")));
        return Map.of("total", found.size(), "clients", page);
    }

    private static boolean isSentTo(Link link) {
        return !link.isSource() || link.attachment(Rovers.class).isPresent();
    }

    /** A user who may not see a link still sees their own connections to it. */
    private Stream<Connection> visibleOf(Link link) {
        boolean all = rights.maySee(link);
        return link.connections().stream().filter(each -> all || isOwn(each));
    }

    private boolean isOwn(Connection connection) {
        String user = rights.user();
        return user != null && user.equals(connection.peer().rights().user());
    }

    private boolean matches(Connection connection) {
        Peer peer = connection.peer();
        return match.isEmpty()
                || Stream.of(
                                connection.link().name(),
                                peer.name(),
                                peer.rights().user(),
                                peer.agent())
                        .anyMatch(text ->
                                text != null && text.toLowerCase(Locale.ROOT).contains(match));
    }

    private Map<String, @Nullable Object> describe(Connection connection) {
        Map<String, @Nullable Object> entry = connection.describe();
        // A caller cannot work this out when the broker's date is wrong, as on a Raspberry Pi with no network.
        Duration connected = Duration.between(Instant.parse(String.valueOf(entry.get("since"))), Instant.now());
        entry.put("connected_seconds", Math.max(0, connected.toMillis()) / 1e3);
        if (!rights.mayLocate(connection.peer())) {
            entry.remove("base_distance");
        }
        if (entry.get("base") instanceof String base && !isOwn(connection) && !rights.mayReadAllOf(base)) {
            entry.remove("base");
        }
        return entry;
    }
}
