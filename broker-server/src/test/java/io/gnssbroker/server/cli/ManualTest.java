package io.gnssbroker.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Holds the README, the manual and the example configs against the product. */
class ManualTest {
    private static final Path ROOT = Needs.projectRoot();

    @TempDir
    Path folder;

    private record Example(String place, String text) {}

    @TestFactory
    Stream<DynamicTest> everyConfigIsValid() throws IOException {
        List<Example> configs = new ArrayList<>(blocks("yaml"));
        files("config")
                .forEach(file -> configs.add(new Example(file.getFileName().toString(), read(file))));
        assertThat(configs).hasSizeGreaterThan(20);
        return configs.stream()
                .map(config -> DynamicTest.dynamicTest(config.place, () -> {
                    Path file = Files.writeString(folder.resolve("broker.yaml"), withCertificate(config.text));
                    Map<String, String> variables = matches("\\$\\{(\\w+)}", config.text)
                            .collect(Collectors.toMap(each -> each.group(1), each -> "secret", (a, b) -> a));
                    check(Config.Flags.of(file), variables);
                }));
    }

    @TestFactory
    Stream<DynamicTest> everyCommandParsesAndItsLinksAreValid() throws IOException {
        List<Example> commands = blocks("sh").stream()
                .flatMap(block -> matches(
                                "(?m)(?:^|[ /|])gnss-broker ((?:'[^']*'|[^|<>#\\n])+)", block.text.replace("\\\n", " "))
                        .filter(match -> !match.group(1).startsWith("-") && !block.text.contains("docker"))
                        .map(match -> new Example(block.place, match.group(1))))
                .toList();
        assertThat(commands).hasSizeGreaterThan(20);
        return commands.stream()
                .map(command -> DynamicTest.dynamicTest(command.place + ": " + command.text, () -> {
                    String[] args = matches("'([^']*)'|(\\S+)", command.text)
                            .map(word -> word.group(1) != null ? word.group(1) : word.group(2))
                            .toArray(String[]::new);

                    CommandLine.ParseResult parsed =
                            Main.commandLine(args).parseArgs(args).subcommand();

                    assertThat(parsed).isNotNull();
                    if (parsed.commandSpec().name().equals("run")) {
                        List<String> none = List.of();
                        check(
                                new Config.Flags(
                                        null,
                                        parsed.matchedOptionValue("--source", none),
                                        parsed.matchedOptionValue("--output", none),
                                        parsed.matchedOptionValue("--http", null)),
                                Map.of());
                    }
                }));
    }

    @Test
    void everyLinkLeadsToAFileAndAHeading() throws IOException {
        for (Path page : pages()) {
            matches("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)", read(page)).forEach(link -> {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("a link in %s", page).exists();
                if (link.group(2) != null) {
                    assertThat(matches("(?m)^#+ (.*)", read(target))
                                    .map(heading -> heading.group(1)
                                            .toLowerCase(Locale.ROOT)
                                            .replaceAll("[^\\w -]", "")
                                            .replace(' ', '-')))
                            .as("a link in %s", page)
                            .contains(link.group(2));
                }
            });
        }
    }

    @Test
    void theReadmeListsEveryPageAndTheManualEveryCommand() throws IOException {
        assertThat(read(ROOT.resolve("README.md")))
                .contains(files("docs").stream()
                        .map(page -> "(docs/" + page.getFileName() + ")")
                        .toList());
        assertThat(read(ROOT.resolve("docs/operations.md")))
                .contains(Main.commandLine().getSubcommands().keySet().stream()
                        .map(name -> "`" + name + "`")
                        .toList());
    }

    /** Makes the files that a config's {@code tls} names, in the test's folder. */
    private String withCertificate(String config) throws Exception {
        if (config.contains("privkey.pem")) {
            Process openssl = new ProcessBuilder(
                            Needs.program("openssl"),
                            "req",
                            "-x509",
                            "-newkey",
                            "rsa:2048",
                            "-nodes",
                            "-subj",
                            "/CN=base",
                            "-keyout",
                            "privkey.pem",
                            "-out",
                            "fullchain.pem")
                    .directory(folder.toFile())
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            assertThat(openssl.waitFor()).isZero();
        }
        return config.replace("/etc/gnss-broker/", "");
    }

    private static void check(Config.Flags flags, Map<String, String> variables) {
        try (Broker broker = new Broker(() -> Config.read(flags, variables))) {
            broker.check();
        }
    }

    private static List<Example> blocks(String language) throws IOException {
        return pages().stream()
                .flatMap(page -> matches("(?ms)^```" + language + "\\n(.*?)^```", read(page))
                        .map(block -> new Example(page.getFileName().toString(), block.group(1))))
                .toList();
    }

    private static List<Path> pages() throws IOException {
        return Stream.concat(
                        Stream.of(ROOT.resolve("README.md")),
                        files("docs").stream().filter(file -> file.toString().endsWith(".md")))
                .toList();
    }

    private static List<Path> files(String folder) throws IOException {
        try (Stream<Path> files = Files.list(ROOT.resolve(folder))) {
            return files.sorted().toList();
        }
    }

    private static Stream<MatchResult> matches(String pattern, String text) {
        return Pattern.compile(pattern).matcher(text).results();
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
