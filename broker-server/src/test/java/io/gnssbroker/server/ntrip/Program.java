package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.testing.Received;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Someone else's program, run in a folder. What it has received is its stdout. */
final class Program extends Received implements AutoCloseable {
    private final Process process;

    /** The command line is split at spaces, and a tilde stands for a space within a word. */
    Program(Path folder, String line) throws IOException {
        List<String> words = new ArrayList<>(List.of(line.split(" ", -1)));
        words.replaceAll(word -> word.replace('~', ' '));
        words.set(0, Needs.program(words.get(0)));
        process = new ProcessBuilder(words)
                .directory(folder.toFile())
                .redirectError(Redirect.DISCARD)
                .start();
        drain(process.getInputStream());
    }

    /** Runs a program to its end, and returns its output. */
    static String run(Path folder, String line) throws IOException {
        try (Program program = new Program(folder, line)) {
            Rig.until(() -> program.hasEnded() && !program.process.isAlive());
            return program.text();
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
