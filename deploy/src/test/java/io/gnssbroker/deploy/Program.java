package io.gnssbroker.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.core.ConditionFactory;

/** A process whose two outputs are kept apart. Closing it ends it and its children. */
final class Program implements AutoCloseable {
    record Result(int exitCode, String out, String err) {
        /** Checks that the program succeeded, and returns its standard output. */
        String ok() {
            assertThat(exitCode).as("exit code after:%n%s%s", out, err).isZero();
            return out.strip();
        }
    }

    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private final Path out = Files.createTempFile("program", ".out");
    private final Path err = Files.createTempFile("program", ".err");
    private final Process process;

    /** The program gets these variables and PATH, and no others. Its standard input stays open and silent. */
    Program(Map<String, String> variables, List<?> command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        command.stream().map(Object::toString).toList())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().keySet().retainAll(List.of("PATH"));
        builder.environment().put("LC_ALL", "C.UTF-8");
        builder.environment().putAll(variables);
        process = builder.start();
    }

    static Result run(Map<String, String> variables, Object... command) throws Exception {
        try (Program program = new Program(variables, List.of(command))) {
            return program.result();
        }
    }

    /** Runs an installed program, or skips the test if there is none of this name. */
    static Result run(String name, Object... arguments) throws Exception {
        List<Object> command = new ArrayList<>(List.of(arguments));
        command.add(0, Needs.program(name));
        return run(Map.of(), command.toArray());
    }

    /** Waits far longer than anything should take, so that a loaded machine fails no test. */
    static ConditionFactory patiently() {
        return await().atMost(PATIENCE).pollDelay(Duration.ZERO).pollInSameThread();
    }

    long pid() {
        return process.pid();
    }

    String log() throws IOException {
        return Files.readString(err);
    }

    /** Waits until standard error holds a text, and returns false if the program ends first. */
    boolean logs(String part) throws IOException {
        patiently().until(() -> !process.isAlive() || log().contains(part));
        return log().contains(part);
    }

    void awaitLog(String part) throws IOException {
        assertThat(logs(part)).as("'%s' in:%n%s", part, log()).isTrue();
    }

    /** Waits until a broker is ready, and returns its HTTP port. */
    int httpPort() throws IOException {
        awaitLog("INFO ready");
        Matcher match = Pattern.compile(" http: listening on \\S+:([0-9]+)").matcher(log());
        assertThat(match.find()).as(log()).isTrue();
        return Integer.parseInt(match.group(1));
    }

    /** Sends SIGTERM. */
    Result stop() throws Exception {
        process.destroy();
        return result();
    }

    Result result() throws Exception {
        assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as("it ended")
                .isTrue();
        return new Result(process.exitValue(), Files.readString(out), log());
    }

    @Override
    public void close() throws IOException {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
        Files.delete(out);
        Files.delete(err);
    }
}
