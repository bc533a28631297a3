package io.gnssbroker.server.status;

import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Rights;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One answer to {@code /metrics}. The registry lives for one scrape, so it holds just what this user may see and what
 * exists now, and neither start-up nor the data path pays for it.
 */
final class Scrape {
    static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private static final String PREFIX = "gnss_broker_";

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Rights rights;

    private Scrape(Rights rights) {
        this.rights = rights;
    }

    static String of(Rights rights, List<Link> links, Consumer<Report> brokerWide) {
        Scrape scrape = new Scrape(rights);
        try {
            brokerWide.accept(scrape.new Meters(Tags.empty()));
            for (Link link : links) {
                Report report =
                        scrape.new Meters(Tags.of("link", link.name(), "role", link.isSource() ? "source" : "output"));
                link.report(report);
                link.findings()
                        .current()
                        .keySet()
                        .forEach(code ->
                                report.by("code", code).gauge("finding", "1 while this is wrong with the link", 1));
            }
            return scrape.registry.scrape();
        } finally {
            scrape.registry.close();
        }
    }

    private final class Meters implements Report {
        private final Tags tags;

        Meters(Tags tags) {
            this.tags = tags;
        }

        @Override
        public void counter(String name, String help, Number value) {
            // Micrometer holds the object it is given only weakly, so the value goes in the function.
            FunctionCounter.builder(PREFIX + name, registry, unused -> value.doubleValue())
                    .description(help)
                    .tags(tags)
                    .register(registry);
        }

        @Override
        public void gauge(String name, String help, Number value) {
            Gauge.builder(PREFIX + name, () -> value)
                    .description(help)
                    .tags(tags)
                    .register(registry);
        }

        @Override
        public void fact(String name, @Nullable Object value) {}

        @Override
        public Report by(String label, String value) {
            return LinkStatus.mayShow(rights, label, value)
                    ? new Meters(tags.and(label, value))
                    : new StatusReport((name, hidden) -> {}, rights);
        }
    }
}
