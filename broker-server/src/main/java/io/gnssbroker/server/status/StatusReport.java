package io.gnssbroker.server.status;

import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Rights;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Gathers figures into a JSON object. */
final class StatusReport implements Report {
    private final BiConsumer<String, @Nullable Object> entries;
    private final Rights rights;

    /** The objects of the figures that have a label, by name. */
    private final Map<String, Map<String, @Nullable Object>> labelled = new LinkedHashMap<>();

    StatusReport(BiConsumer<String, @Nullable Object> entries, Rights rights) {
        this.entries = entries;
        this.rights = rights;
    }

    @Override
    public void counter(String name, String help, Number value) {
        gauge(name, help, value);
    }

    @Override
    public void gauge(String name, String help, Number value) {
        if (value instanceof Double real) {
            fact(name, Double.isFinite(real) ? real : null);
        } else {
            fact(name, value.longValue());
        }
    }

    @Override
    public void fact(String name, @Nullable Object value) {
        entries.accept(name, value);
    }

    @Override
    public Report by(String label, String value) {
        return new StatusReport(
                (name, figure) -> {
                    if (LinkStatus.mayShow(rights, label, value)) {
                        Map<String, @Nullable Object> object =
                                labelled.computeIfAbsent(name, n -> new LinkedHashMap<>());
                        object.put(value, figure);
                        fact(name, object);
                    }
                },
                rights);
    }
}
