package io.gnssbroker.server.stream;

import io.gnssbroker.relay.Request;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.corrections.CorrectionKeys;
import io.gnssbroker.server.corrections.Corrections;
import io.gnssbroker.server.corrections.Rovers;
import io.gnssbroker.server.fanout.Fanout;
import io.gnssbroker.server.fanout.Selection;
import io.gnssbroker.server.fanout.Subscriber;
import io.gnssbroker.server.http.Exchange;
import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.http.WebSockets;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Guests;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Wire;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** Serves {@code /stream}. Its clients are the connections of an output of that name, which no config can take. */
public final class Streams implements Feature {
    private static final String PATH = "/stream";

    private final Hub hub;
    private final Access access;
    private final Fanout fanout;
    private final Link link;
    private final Rovers rovers;

    public Streams(Hub hub, Routes routes, Access access, Fanout fanout, Corrections corrections) {
        this.hub = hub;
        this.access = access;
        this.fanout = fanout;
        link = hub.planBare(PATH, "ws://" + PATH, new Upgrades());
        rovers = corrections.roversOf(link);
        routes.get(PATH, this::serve);
    }

    @Override
    public Change configure(Settings top) {
        return () -> {
            if (!link.isRunning()) {
                hub.start(List.of(link));
            }
        };
    }

    private void serve(Exchange exchange) {
        if (exchange.parameters("corrections").isEmpty()) {
            serveTopics(exchange);
        } else {
            serveCorrections(exchange);
        }
    }

    private void serveTopics(Exchange exchange) {
        boolean json = exchange.parameter("format")
                .map(Units.oneOf("json", "raw"))
                .orElse("json")
                .equals("json");
        boolean payload = exchange.parameter("payload").map(Units::bool).orElse(false);
        Selection.Format format =
                !json ? Selection.Format.RAW : payload ? Selection.Format.JSON_WITH_PAYLOAD : Selection.Format.JSON;
        Map<TopicFilter, String> filters = new LinkedHashMap<>();
        int maxFilters = access.limits().filtersPerClient();
        boolean everything = exchange.parameters("topic").isEmpty();
        TopicRequests.add(filters, everything ? List.of(TopicFilter.ANY) : list(exchange, "topic"), maxFilters);
        if (exchange.rights().read().isEmpty()) {
            exchange.fail(HttpResponseStatus.FORBIDDEN, "you may not read any topic");
            return;
        }
        Selection selection = new Selection(
                Set.copyOf(filters.keySet()), Set.of(), exchange.rights().read(), format);
        upgrade(exchange, json ? WebSocketWire.TEXT : WebSocketWire.BINARY, (connection, session) -> {
            Subscriber subscriber = fanout.subscribe(connection, selection, Fanout.DEFAULT_MAX_BACKLOG);
            session.onRequest(new TopicRequests(connection.channel(), subscriber, filters, maxFilters)::accept);
        });
    }

    private void serveCorrections(Exchange exchange) {
        if (!exchange.parameters("topic").isEmpty()
                || exchange.parameters("format").contains("json")) {
            throw new IllegalArgumentException("corrections come alone, and as bytes; open another stream for topics");
        }
        Request request = Request.of(CorrectionKeys.bases(list(exchange, "corrections")));
        if (request.isNearest() && !exchange.rights().mayReadSomeSource()) {
            exchange.fail(HttpResponseStatus.FORBIDDEN, "you may not read any base");
            return;
        }
        for (TopicFilter base : request.bases()) {
            if (!exchange.rights().mayReadAllOf(base.source())) {
                exchange.fail(HttpResponseStatus.FORBIDDEN, "you may not read " + base.source());
                return;
            }
            if (!hub.mayHaveSource(base.source())) {
                exchange.fail(HttpResponseStatus.NOT_FOUND, "there is no source named " + base.source());
                return;
            }
        }
        upgrade(exchange, WebSocketWire.BINARY, (connection, session) -> {
            rovers.serve(connection, request);
            session.onRequest(
                    text -> TopicRequests.refuse(connection.channel(), "a stream of corrections takes only GGA"));
        });
    }

    private static List<String> list(Exchange exchange, String parameter) {
        return exchange.parameters(parameter).stream()
                .flatMap(value -> Arrays.stream(value.split(",", -1)))
                .filter(value -> !value.isEmpty())
                .toList();
    }

    private void upgrade(Exchange exchange, Wire wire, BiConsumer<Connection, WebSocketSession> then) {
        if (WebSockets.admit(exchange)) {
            WebSockets.open(exchange, access.limits().messageSize(), wire, peer -> {
                WebSocketSession session = new WebSocketSession();
                exchange.channel().pipeline().addLast(session);
                then.accept(link.attach(exchange.channel(), peer), session);
            });
        }
    }

    private final class Upgrades extends Guests {
        @Override
        public void report(Report report) {
            rovers.report(report);
        }
    }
}
