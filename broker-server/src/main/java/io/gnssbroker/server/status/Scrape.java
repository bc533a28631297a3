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
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One answer to {@code /metrics}. Its registries live for one scrape, so they hold just what this user may see and what
 * exists now, and neither start-up nor the data path pays for them.
 */
final class Scrape {
    static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    /**
     * One registry for a thousand links would outlive the young generation, and each scrape would leave over 10 MB of
     * garbage in the old one.
     */
    static final int LINKS_PER_REGISTRY = 16;

    private static final String PREFIX = "gnss_broker_";
    private static final String HELP = "# HELP ";

    private final Rights rights;

    /** Each metric's lines by its name, since the format wants them together. */
    private final Map<String, StringBuilder> families = new TreeMap<>();

    private Scrape(Rights rights) {
        this.rights = rights;
    }

    static String of(Rights rights, List<Link> links, Consumer<Report> brokerWide) {
        Scrape scrape = new Scrape(rights);
        scrape.collect(brokerWide);
        for (int from = 0; from < links.size(); from += LINKS_PER_REGISTRY) {
            List<Link> some = links.subList(from, Math.min(from + LINKS_PER_REGISTRY, links.size()));
            scrape.collect(meters -> some.forEach(link -> report(link, meters)));
        }
        return String.join("", scrape.families.values());
    }

    private static void report(Link link, Report all) {
        Report report = all.by("link", link.name()).by("role", link.isSource() ? "source" : "output");
        link.report(report);
        for (String code : link.findings().current().keySet()) {
            report.by("code", code).gauge("finding", "1 while this is wrong with the link", 1);
        }
    }

    private void collect(Consumer<Report> figures) {
        PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        try {
            figures.accept(new Meters(registry, Tags.empty()));
            merge(registry.scrape());
        } finally {
            registry.close();
        }
    }

    /** A metric is a line "# HELP name ...", a line "# TYPE ...", and its samples. */
    private void merge(String text) {
        for (int start = 0, end; start < text.length(); start = end) {
            int next = text.indexOf("\n" + HELP, start);
            end = next < 0 ? text.length() : next + 1;
            String name = text.substring(start, text.indexOf(' ', start + HELP.length()));
            int samples = text.indexOf('\n', text.indexOf('\n', start) + 1) + 1;
            StringBuilder family = families.computeIfAbsent(name, unused -> new StringBuilder());
            family.append(text, family.isEmpty() ? start : samples, end);
        }
    }

    private final class Meters implements Report {
        private final PrometheusMeterRegistry registry;
        private final Tags tags;

        Meters(PrometheusMeterRegistry registry, Tags tags) {
            this.registry = registry;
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
                    ? new Meters(registry, tags.and(label, value))
                    : new StatusReport((name, hidden) -> {}, rights);
        }
    }
}
