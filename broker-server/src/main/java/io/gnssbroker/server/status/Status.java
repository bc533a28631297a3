package io.gnssbroker.server.status;

import io.gnssbroker.message.Catalogue;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.fanout.Publisher;
import io.gnssbroker.server.fanout.TopicRate;
import io.gnssbroker.server.http.Exchange;
import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Rights;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The read-only routes. Each shows a user only the links and topics that they may read. */
public final class Status implements Feature {
    private static final String JSON = "application/json";
    private static final String STREAM = "/stream";

    private final Hub hub;
    private final long started = System.nanoTime();

    /** Made when first asked for. Only the HTTP worker touches it. */
    private byte @Nullable [] catalogue;

    public Status(Hub hub, Routes routes) {
        this.hub = hub;
        routes.get("/healthz", exchange -> exchange.text(HttpResponseStatus.OK, "ok\n"));
        routes.get("/readyz", this::readiness);
        routes.get("/metrics", exchange -> exchange.offLoop(() -> metrics(exchange)));
        json(routes, "/api/v1/status", exchange -> status(exchange.rights()));
        json(routes, "/api/v1/clients", exchange -> ClientList.askedBy(exchange).answer(hub));
        json(routes, "/api/v1/topics", exchange -> topics(exchange.rights()));
        routes.get("/api/v1/messages", exchange -> exchange.offLoop(() -> Gzip.respond(exchange, JSON, catalogue())));
    }

    /** Returns the release, as the jar's manifest gives it. */
    public static String version() {
        return Objects.requireNonNullElse(Status.class.getPackage().getImplementationVersion(), "unpackaged");
    }

    private static void json(Routes routes, String path, Function<Exchange, Object> answer) {
        routes.get(
                path,
                exchange -> exchange.offLoop(() -> Gzip.respond(exchange, JSON, Json.write(answer.apply(exchange)))));
    }

    @Override
    public void report(Report report) {
        Runtime runtime = Runtime.getRuntime();
        report.fact("version", version());
        report.gauge("uptime_seconds", "Time since the broker started", (System.nanoTime() - started) / 1e9);
        report.gauge("heap_bytes", "Java heap in use", runtime.totalMemory() - runtime.freeMemory());
    }

    private byte[] catalogue() {
        catalogue = catalogue != null ? catalogue : Catalogue.json();
        return catalogue;
    }

    private void readiness(Exchange exchange) {
        List<Link> waiting = hub.links().stream()
                .filter(link -> link.isSource() && !link.transport().addsSources() && !link.isUp())
                .toList();
        if (waiting.isEmpty()) {
            exchange.text(HttpResponseStatus.OK, "ready\n");
            return;
        }
        StringBuilder text = new StringBuilder("not ready\n");
        waiting.stream()
                .filter(exchange.rights()::maySee)
                .forEach(link -> text.append(link.name()).append(": no valid frames\n"));
        exchange.text(HttpResponseStatus.SERVICE_UNAVAILABLE, text.toString());
    }

    private void metrics(Exchange exchange) {
        String text = Scrape.of(
                exchange.rights(), visible(exchange.rights()), report -> brokerWide(exchange.rights(), report));
        Gzip.respond(exchange, Scrape.CONTENT_TYPE, text.getBytes(StandardCharsets.UTF_8));
    }

    private void brokerWide(Rights rights, Report report) {
        if (rights.mayReadAllOf(TopicFilter.ANY)) {
            hub.features().forEach(feature -> feature.report(report));
        } else {
            report(report);
        }
    }

    private Map<String, @Nullable Object> status(Rights rights) {
        Map<String, @Nullable Object> status = new LinkedHashMap<>();
        brokerWide(rights, new StatusReport(status::put, rights));
        List<Object> sources = new ArrayList<>();
        List<Object> outputs = new ArrayList<>();
        List<Object> findings = new ArrayList<>();
        for (Link link : visible(rights)) {
            if (LinkConfig.isName(link.name())) {
                (link.isSource() ? sources : outputs).add(LinkStatus.of(link, rights));
            } else if (link.name().equals(STREAM)) {
                status.put("stream", LinkStatus.of(link, rights));
            }
            link.findings()
                    .current()
                    .forEach((code, message) ->
                            findings.add(object("code", code, "link", link.name(), "message", message)));
        }
        status.put("findings", findings);
        status.put("sources", sources);
        status.put("outputs", outputs);
        return status;
    }

    private Object topics(Rights rights) {
        List<TopicRate> rates = new ArrayList<>();
        for (Link link : hub.links()) {
            link.attachment(Publisher.class)
                    .ifPresent(publisher -> rates.addAll(link.loop()
                            .submit(publisher::rates)
                            .syncUninterruptibly()
                            .getNow()));
        }
        return Map.of(
                "topics",
                rates.stream()
                        .filter(rate -> rights.mayRead(rate.topic()))
                        .sorted(Comparator.comparing(rate -> rate.topic().toString()))
                        .map(rate -> object(
                                "topic", rate.topic().toString(),
                                "frames", rate.frames(),
                                "bytes", rate.bytes(),
                                "frames_per_second", rate.framesPerSecond(),
                                "bytes_per_second", rate.bytesPerSecond(),
                                "age_seconds", rate.age()))
                        .toList());
    }

    private List<Link> visible(Rights rights) {
        return hub.links().stream().filter(rights::maySee).toList();
    }

    private static Map<Object, Object> object(Object... keysAndValues) {
        Map<Object, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.put(keysAndValues[i], keysAndValues[i + 1]);
        }
        return object;
    }
}
