package io.gnssbroker.server.auth;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Takes the password from the terminal or stdin, and never from an argument, which other users could see. */
@Command(description = "Hash a password for 'password-hash'. It is asked for, or read from the first line of stdin.")
public final class PasswdCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(names = "--iterations", paramLabel = "N", description = "Rounds of PBKDF2. Default: ${DEFAULT-VALUE}.")
    private int iterations = PasswordHash.DEFAULT_ITERATIONS;

    @Override
    public Integer call() throws IOException {
        if (iterations < PasswordHash.MIN_ITERATIONS || iterations > PasswordHash.MAX_ITERATIONS) {
            throw misuse(
                    "--iterations runs from " + PasswordHash.MIN_ITERATIONS + " to " + PasswordHash.MAX_ITERATIONS);
        }
        String password = read();
        if (password == null || password.isEmpty()) {
            throw misuse("the password is empty; type one, or give it as a line on stdin");
        }
        spec.commandLine()
                .getOut()
                .println(PasswordHash.of(password, iterations).text());
        return 0;
    }

    @SuppressWarnings(
            "SystemConsoleNull") // It is null without a terminal on Java 17 and 25; on 22 to 24 it reads stdin.
    private @Nullable String read() throws IOException {
        Console terminal = System.console();
        if (terminal == null) {
            return new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8)).readLine();
        }
        char[] first = terminal.readPassword("Password: ");
        if (first != null && !Arrays.equals(first, terminal.readPassword("Again: "))) {
            throw misuse("the two passwords differ");
        }
        return first == null ? null : new String(first);
    }

    private ParameterException misuse(String message) {
        return new ParameterException(spec.commandLine(), message);
    }
}
