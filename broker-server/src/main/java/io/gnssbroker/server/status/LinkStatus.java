package io.gnssbroker.server.status;

import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Rights;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A link's entry in the status: its figures, and how it is wired. */
final class LinkStatus {
    private LinkStatus() {}

    /** Call it off the event loops. The sources that a link takes from are named only if the user may read them. */
    static Map<String, @Nullable Object> of(Link link, Rights rights) {
        Map<String, @Nullable Object> entry = new LinkedHashMap<>();
        entry.put("name", link.name());
        link.report(new StatusReport(entry::put, rights));
        entry.put("adds_sources", link.transport().addsSources());
        entry.put(
                "takes_from",
                link.sourcesNamed().keySet().stream()
                        .filter(rights::mayReadAllOf)
                        .toList());
        entry.put(
                "corrections",
                link.settings().list("corrections", TopicFilter::parse).stream()
                        .map(TopicFilter::source)
                        .filter(base -> base.equals(LinkConfig.NEAREST) || rights.mayReadAllOf(base))
                        .distinct()
                        .toList());
        entry.put("topics", link.isSource() ? List.of() : topics(link.settings()));
        return entry;
    }

    /** Returns whether a figure may be shown, which it may not if its label names a base that the user cannot read. */
    static boolean mayShow(Rights rights, String label, String value) {
        return !label.equals("base") || rights.mayReadAllOf(value);
    }

    private static List<String> topics(Settings settings) {
        return settings.has("topics") || settings.has("corrections")
                ? settings.list("topics", String::strip)
                : List.of(TopicFilter.ANY);
    }
}
