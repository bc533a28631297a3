package io.gnssbroker.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.cli.Main;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The command line in a process of its own, for signals and the log. What it has received is its stderr and stdout. */
public final class Product extends Received implements AutoCloseable {
    /** What a command did. */
    public record Result(int exitCode, String out, String err) {}

    private final Process process;

    public Product(List<String> jvmOptions, String... args) throws IOException {
        this(List.of(), jvmOptions, args);
    }

    /** Starts it through another command, such as one that makes a namespace and then runs its arguments. */
    public Product(List<String> wrapper, List<String> jvmOptions, String... args) throws IOException {
        // The test runner ignores SIGHUP, and a JVM that inherits that can never catch it.
        List<String> command = new ArrayList<>(List.of(Needs.program("env"), "--default-signal=HUP"));
        command.addAll(wrapper);
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "--enable-native-access=ALL-UNNAMED"));
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        command.addAll(List.of(args));
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        drain(process.getInputStream());
    }

    /** Starts a broker, and waits until it is ready. */
    public static Product ready(String... args) throws IOException {
        return new Product(List.of(), args).awaitLog("ready");
    }

    /** Runs a command that ends by itself in the test's own JVM, which is much quicker. */
    public static Result run(String... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exitCode = Main.commandLine(args)
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(args);
        return new Result(exitCode, out.toString(), err.toString());
    }

    public Product awaitLog(String part) {
        try {
            Rig.patiently().untilAsserted(() -> assertThat(text()).contains(part));
            return this;
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Returns the port that the log says a link, or {@code http}, listens on. */
    public int port(String link) {
        Matcher match =
                Pattern.compile(" " + link + ": listening on \\S+:([0-9]+)").matcher(text());
        assertThat(match.find()).as(text()).isTrue();
        return Integer.parseInt(match.group(1));
    }

    /** Sends a signal such as {@code TERM}. */
    public void signal(String name) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    public int exitCode() throws InterruptedException {
        assertThat(process.waitFor(40, TimeUnit.SECONDS)).as("it ended").isTrue();
        Rig.until(this::hasEnded);
        return process.exitValue();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
