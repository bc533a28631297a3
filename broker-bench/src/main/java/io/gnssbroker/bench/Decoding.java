package io.gnssbroker.bench;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code decode} beside gpsdecode, on real captures repeated. A short run is taken from a long one, to leave start-up out. */
final class Decoding {
    private static final double CLOCK_TICKS_PER_SECOND = 100;

    private Decoding() {}

    static void run(Stage stage) throws IOException, InterruptedException {
        Table table = new Table("MB of input per CPU second", "decode", "gpsdecode", "ratio");
        List<String> captures =
                List.of("sbp/piksi-multi-2020-base.sbp", "ubx/m8p-rover-relposned.ubx", "nmea/f9p-v4-multignss.nmea");
        for (String capture : captures.subList(stage.scaled(0, 2), 3)) {
            byte[] bytes = Files.readAllBytes(
                    stage.root().resolveSibling("shared/corpus/captures").resolve(capture));
            List<Double> own = new ArrayList<>();
            List<Double> peer = new ArrayList<>();
            for (int round = 0; round < stage.scaled(3, 1); round++) {
                own.add(rate(stage, stage.product("decode"), bytes, stage.scaled(500, 2)));
                if (!capture.startsWith("sbp")) {
                    peer.add(rate(stage, new ProcessBuilder("gpsdecode"), bytes, stage.scaled(25, 1)));
                }
            }
            double rate = Table.median(own, Double::doubleValue);
            double theirs = peer.isEmpty() ? 0 : Table.median(peer, Double::doubleValue);
            table.row(capture, rate, peer.isEmpty() ? "" : theirs, peer.isEmpty() ? "" : rate / theirs);
        }
    }

    private static double rate(Stage stage, ProcessBuilder decoder, byte[] capture, int megabytes)
            throws IOException, InterruptedException {
        int copies = (int) (megabytes * 1_000_000L / capture.length);
        double startUp = cpuSeconds(stage, decoder, capture, 1);
        return (copies - 1L) * capture.length / 1e6 / (cpuSeconds(stage, decoder, capture, copies) - startUp);
    }

    private static double cpuSeconds(Stage stage, ProcessBuilder decoder, byte[] capture, int copies)
            throws IOException, InterruptedException {
        Path input = stage.scratch().resolve("input");
        try (OutputStream out = Files.newOutputStream(input)) {
            for (int i = 0; i < copies; i++) {
                out.write(capture);
            }
        }
        double before = childrensCpuSeconds();
        Process process = decoder.redirectInput(input.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        if (process.waitFor() != 0) {
            throw new IOException(decoder.command() + " failed");
        }
        return childrensCpuSeconds() - before;
    }

    /** Returns the user and system time of the child processes that have ended. */
    private static double childrensCpuSeconds() throws IOException {
        String stat = Files.readString(Path.of("/proc/self/stat"));
        String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
        return (Long.parseLong(fields[13]) + Long.parseLong(fields[14])) / CLOCK_TICKS_PER_SECOND;
    }
}
