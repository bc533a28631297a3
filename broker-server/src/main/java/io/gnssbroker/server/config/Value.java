package io.gnssbroker.server.config;

import java.util.List;
import java.util.Map;

/** A piece of config with the place where it was written, such as {@code broker.yaml:12}. */
sealed interface Value {
    String where();

    record Text(String where, String text) implements Value {}

    record Items(String where, List<Value> items) implements Value {}

    record Table(String where, Map<String, Value> entries) implements Value {}

    /** Returns the content without its places, for comparing one config with another. */
    default Object content() {
        if (this instanceof Items list) {
            return list.items.stream().map(Value::content).toList();
        }
        if (this instanceof Table table) {
            return Map.ofEntries(table.entries.entrySet().stream()
                    .map(entry -> Map.entry(entry.getKey(), entry.getValue().content()))
                    .toArray(Map.Entry<?, ?>[]::new));
        }
        return ((Text) this).text;
    }
}
