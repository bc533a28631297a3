package io.gnssbroker.server.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;

/**
 * The keys of one section of the config. A parser given to these methods throws {@link IllegalArgumentException} with
 * the cause, which becomes a {@link ConfigException} with the place and the key. Safe for any thread.
 */
public final class Settings {
    private final Value.Table table;
    private final Path folder;
    private final Set<String> asked = new ConcurrentSkipListSet<>();
    private final Map<String, Settings> sections = new ConcurrentHashMap<>();

    Settings(Value.Table table, Path folder) {
        this.table = table;
        this.folder = folder;
    }

    public boolean has(String key) {
        asked.add(key);
        return table.entries().containsKey(key);
    }

    public Optional<String> text(String key) {
        return get(key, Function.identity());
    }

    public <T> Optional<T> get(String key, Function<String, T> parser) {
        return find(key).map(value -> parse(key, value, parser));
    }

    public <T> T require(String key, Function<String, T> parser) {
        Optional<T> value = get(key, parser);
        if (value.isEmpty()) {
            for (Map.Entry<String, Value> entry : table.entries().entrySet()) {
                if (!asked.contains(entry.getKey())
                        && Spelling.nearest(entry.getKey(), Set.of(key)).isPresent()) {
                    throw unknown(entry.getKey(), entry.getValue());
                }
            }
            throw error("'" + key + "' is missing");
        }
        return value.get();
    }

    /** Reads a YAML list or a comma-separated text; empty if the key is absent. */
    public <T> List<T> list(String key, Function<String, T> parser) {
        List<T> parsed = new ArrayList<>();
        find(key).ifPresent(value -> items(value).forEach(item -> parsed.add(parse(key, item, parser))));
        return List.copyOf(parsed);
    }

    /** Reads a file name, which is relative to the config file's folder. */
    public Optional<Path> path(String key) {
        return get(key, this::resolve);
    }

    public Path resolve(String fileName) {
        return folder.resolve(fileName);
    }

    /** Returns the keys under a key; none if it is absent or blank. They are checked with this section's. */
    public Settings section(String key) {
        Value value = find(key).orElseGet(() -> new Value.Text(table.where(), ""));
        return sections.computeIfAbsent(key, k -> new Settings(asTable(key, value), folder));
    }

    /** Returns the keys that are written here, in order, as for a section whose keys are the user's own names. */
    public List<String> keys() {
        return List.copyOf(table.entries().keySet());
    }

    /** Returns an error at the key's place, or at this section's if the key is absent. */
    public ConfigException error(String key, String what) {
        return new ConfigException(table.entries().getOrDefault(key, table).where(), key + ": " + what);
    }

    public ConfigException error(String what) {
        return new ConfigException(table.where(), what);
    }

    /** Throws for the first key, here or in a section, that nobody has asked for. */
    public void rejectUnknown() {
        table.entries().forEach((key, value) -> {
            if (!asked.contains(key)) {
                throw unknown(key, value);
            }
        });
        sections.values().forEach(Settings::rejectUnknown);
    }

    /** Returns an object that equals another section's if both say the same. It may hold secrets. */
    public Object content() {
        return table.content();
    }

    /** Returns these settings with more keys, of which nothing has been asked yet. */
    Settings with(Map<String, String> more, String where) {
        Map<String, Value> entries = new LinkedHashMap<>(table.entries());
        more.forEach((key, text) -> entries.put(key, new Value.Text(where, text)));
        return new Settings(new Value.Table(table.where(), entries), folder);
    }

    Optional<Value> find(String key) {
        asked.add(key);
        return Optional.ofNullable(table.entries().get(key));
    }

    private ConfigException unknown(String key, Value value) {
        // "password:secret", with no space, is a key.
        String shown = key.replaceFirst("(?s)[:=].*", ":...");
        String hint = shown.equals(key) ? Spelling.hint(key, asked) : "; put a space after the colon";
        return new ConfigException(value.where(), "unknown key '" + shown + "'" + hint);
    }

    private static Value.Table asTable(String key, Value value) {
        if (value instanceof Value.Text text && text.text().isEmpty()) {
            return new Value.Table(value.where(), Map.of());
        }
        if (value instanceof Value.Table section) {
            return section;
        }
        throw new ConfigException(
                value.where(), key + ": expected indented 'name: value' lines under it, with no dashes");
    }

    private static List<Value> items(Value value) {
        if (value instanceof Value.Items list) {
            return list.items();
        }
        if (!(value instanceof Value.Text text)) {
            return List.of(value);
        }
        return Arrays.stream(text.text().split(",", -1))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .<Value>map(item -> new Value.Text(value.where(), item))
                .toList();
    }

    private static <T> T parse(String key, Value value, Function<String, T> parser) {
        if (!(value instanceof Value.Text text)) {
            throw new ConfigException(
                    value.where(), key + ": expected a single value; quote it if it has [ ] { } or ': '");
        }
        try {
            return parser.apply(text.text());
        } catch (IllegalArgumentException e) {
            throw new ConfigException(value.where(), key + ": " + e.getMessage());
        }
    }
}
