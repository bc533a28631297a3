package io.gnssbroker.server.config;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** Reads a config file as people save it. Errors never quote the file's text, which may hold a password. */
final class YamlFile {
    private static final int MAX_BYTES = 16 * 1024 * 1024;
    private static final int MAX_DEPTH = 8;
    private static final int MAX_VALUES = 2_000_000;

    /** Text copied from a web page has these, and YAML would take them as part of a key. */
    private static final Pattern NO_BREAK_SPACE = Pattern.compile("(?m)^ *(?:[\\w.-]+:|-)?\\x{A0}");

    private final Path file;
    private final Environment environment;
    private int values;

    private YamlFile(Path file, Environment environment) {
        this.file = file;
        this.environment = environment;
    }

    static Value.Table read(Path file, Environment environment) {
        return new YamlFile(file, environment).read();
    }

    private Value.Table read() {
        String text = decode(bytes()).replace("\r\n", "\n").replace('\r', '\n');
        Matcher pasted = NO_BREAK_SPACE.matcher(text);
        if (pasted.find()) {
            throw new ConfigException(
                    at(lineOf(text, pasted.start())), "replace the no-break spaces here with plain ones");
        }
        Optional<Node> root = compose(text);
        if (root.isEmpty()) {
            // A reload that caught a file being saved would otherwise close every link.
            throw new ConfigException(at(1), "the file has no keys; a broker with no links needs at least 'sources:'");
        }
        if (convert(root.get(), at(1), 0) instanceof Value.Table table) {
            return table;
        }
        throw new ConfigException(at(1), "expected keys such as 'sources:' and 'outputs:'");
    }

    private byte[] bytes() {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new ConfigException(file.toString(), "a config file may have at most 16 MiB");
            }
            return bytes;
        } catch (NoSuchFileException e) {
            throw new ConfigException(file.toString(), "no such file");
        } catch (AccessDeniedException e) {
            throw new ConfigException(file.toString(), "no permission to read it");
        } catch (IOException e) {
            throw new ConfigException(file.toString(), "cannot read it: " + e.getMessage());
        }
    }

    private String decode(byte[] bytes) {
        Charset charset = StandardCharsets.UTF_8;
        if (bytes.length >= 2 && (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE))) {
            charset = StandardCharsets.UTF_16LE;
        } else if (bytes.length >= 2 && (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF))) {
            charset = StandardCharsets.UTF_16BE;
        }
        String decoded = new String(bytes, charset);
        return decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
    }

    private Optional<Node> compose(String text) {
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(MAX_BYTES)
                .setAllowNonScalarKeys(true)
                .setMaxAliasesForCollections(100_000)
                .build();
        try {
            return new Compose(settings).composeString(text);
        } catch (MarkedYamlEngineException e) {
            int line = e.getProblemMark().map(Mark::getLine).orElse(0) + 1;
            String source = text.lines().skip(line - 1L).findFirst().orElse("");
            throw new ConfigException(at(line), explain(String.valueOf(e.getContext()), e.getProblem(), source));
        } catch (ReaderException e) {
            throw new ConfigException(
                    at(lineOf(text, text.indexOf(e.getCodePoint()))),
                    "remove the control character U+%04X".formatted(e.getCodePoint()));
        } catch (YamlEngineException | StackOverflowError e) {
            throw new ConfigException(file.toString(), "this is not a YAML config");
        }
    }

    private static String explain(String context, String problem, String line) {
        if (line.startsWith("```")) {
            return "remove the ``` lines that came with the copied text";
        }
        if (line.matches(" *\t.*") || problem.contains("TAB")) {
            return "a tab is not allowed here; indent with spaces";
        }
        if (context.contains("alias") || problem.contains("alias")) {
            return "a value that starts with * needs quotes, as in \"*/sbp\"";
        }
        if (context.contains("flow") && line.contains("${")) {
            return "inside [ ] or { }, a value with ${...} needs quotes";
        }
        if (problem.contains("mapping values are not allowed") || problem.contains("<block end>")) {
            return "check the indentation here and in the line above, and quote any value that holds ': '";
        }
        if (problem.contains("escape")) {
            return "a backslash inside \"...\" starts an escape; use single quotes";
        }
        if (context.contains("next token") || problem.contains("tag")) {
            return "a value that starts with this character needs quotes";
        }
        return context.equals("null") || context.isEmpty() ? problem : problem + " " + context;
    }

    private Value convert(Node node, String where, int depth) {
        if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
            throw new ConfigException(where, "this is nested or repeated too deeply");
        }
        if (node instanceof ScalarNode scalar) {
            // Bytes of a legacy code page do no harm in a comment, but a value must not be guessed at.
            if (scalar.getValue().contains("\uFFFD")) {
                throw new ConfigException(where, "this is not UTF-8 text; save the file as UTF-8");
            }
            return new Value.Text(where, environment.expand(scalar.getValue(), where));
        }
        if (node instanceof SequenceNode sequence) {
            List<Value> items = sequence.getValue().stream()
                    .map(item -> convert(item, at(item), depth + 1))
                    .toList();
            return new Value.Items(where, items);
        }
        Map<String, Value> entries = new LinkedHashMap<>();
        for (NodeTuple tuple : ((MappingNode) node).getValue()) {
            String place = at(tuple.getKeyNode());
            if (!(tuple.getKeyNode() instanceof ScalarNode key)) {
                throw new ConfigException(place, "expected a plain key");
            }
            Value earlier = entries.put(key.getValue(), convert(tuple.getValueNode(), place, depth + 1));
            if (earlier != null) {
                throw new ConfigException(place, "'" + key.getValue() + "' is already given at " + earlier.where());
            }
        }
        return new Value.Table(where, entries);
    }

    private static int lineOf(String text, int index) {
        return 1
                + (int) text.chars()
                        .limit(Math.max(0, index))
                        .filter(c -> c == '\n')
                        .count();
    }

    private String at(Node node) {
        return at(node.getStartMark().map(Mark::getLine).orElse(0) + 1);
    }

    private String at(int line) {
        return file + ":" + line;
    }
}
