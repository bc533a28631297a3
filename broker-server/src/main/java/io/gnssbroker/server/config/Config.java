package io.gnssbroker.server.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A config file and the flags that add to it.
 *
 * @param top the top-level keys
 * @param links the sources, then the outputs
 */
public record Config(Settings top, List<LinkConfig> links) {
    /**
     * What the command line says.
     *
     * @param sources each {@code NAME=URL}
     * @param outputs each {@code NAME=URL} or a URL
     */
    public record Flags(
            @Nullable Path file,
            List<String> sources,
            List<String> outputs,
            @Nullable String http) {
        public static Flags of(Path file) {
            return new Flags(file, List.of(), List.of(), null);
        }
    }

    /** Reads the file, if there is one. Only its form is checked here; the keys are checked by whoever asks for them. */
    public static Config read(Flags flags, Map<String, String> variables) {
        Environment environment = new Environment(variables);
        Path here = Path.of("").toAbsolutePath();
        Path file = flags.file;
        Settings top = file == null
                ? new Settings(new Value.Table("the command line", Map.of()), here)
                : new Settings(
                        YamlFile.read(file, environment), here.resolve(file).resolveSibling(""));
        if (flags.http != null) {
            top = top.with(Map.of("http", flags.http), "--http");
        }

        List<LinkConfig> links = new ArrayList<>();
        addSection(links, top, true);
        for (String flag : flags.sources) {
            links.add(fromFlag(flag, true, "", environment, top));
        }
        addSection(links, top, false);
        for (int i = 0; i < flags.outputs.size(); i++) {
            links.add(fromFlag(flags.outputs.get(i), false, "output-" + (i + 1), environment, top));
        }

        Set<String> names = new HashSet<>();
        for (LinkConfig link : links) {
            if (!names.add(link.name())) {
                throw link.settings().error("there is already a link named '" + link.name() + "'");
            }
        }
        return new Config(top, List.copyOf(links));
    }

    private static void addSection(List<LinkConfig> links, Settings top, boolean isSource) {
        Settings section = top.section(isSource ? "sources" : "outputs");
        for (String name : section.keys()) {
            Value value = section.find(name).orElseThrow();
            if (value instanceof Value.Items) {
                throw section.error(name, "expected a URL, or indented keys such as 'url:' with no dashes");
            }
            Value.Table keys =
                    value instanceof Value.Table table ? table : new Value.Table(value.where(), Map.of("url", value));
            links.add(LinkConfig.of(name, isSource, new Settings(keys, top.resolve("")), top));
        }
    }

    private static LinkConfig fromFlag(
            String flag, boolean isSource, String defaultName, Environment environment, Settings top) {
        String option = isSource ? "--source" : "--output";
        boolean named = flag.matches("(?s)[^:/?]*=.*");
        if (!named && isSource) {
            throw new ConfigException(option, "expected NAME=URL, such as base=serial:///dev/ttyUSB0");
        }
        String name = named ? flag.substring(0, flag.indexOf('=')) : defaultName;
        String where = option + " " + name;
        Value url = new Value.Text(where, environment.expand(named ? flag.substring(name.length() + 1) : flag, where));
        Settings keys = new Settings(
                new Value.Table(where, Map.of("url", url)), Path.of("").toAbsolutePath());
        return LinkConfig.of(name, isSource, keys, top);
    }
}
