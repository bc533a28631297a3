package io.gnssbroker.convert;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs RTKLIB's programs in a folder, and reads what they write. */
record Rtklib(Path folder) {
    /** A signal such as {@code G07 1C} at an epoch. */
    record Slot(String epoch, String signal) {}

    /** What RINEX says of it: metres, cycles and Hz, each NaN if absent, and the loss-of-lock indicator. */
    record Reading(double range, double phase, double doppler, int lossOfLock) {}

    Path convbin(List<Frame> frames, String... options) throws IOException, InterruptedException {
        Path input = Files.write(Files.createTempFile(folder, "in", ".bin"), Corpus.join(frames));
        Path output = Path.of(input + ".obs");
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(List.of("-v", "3.04", "-f", "5", "-od", "-o", output.toString(), input.toString()));
        run("convbin", arguments);
        return output;
    }

    Map<Slot, Reading> readRtcm(List<Frame> frames, String date) throws IOException, InterruptedException {
        return read(convbin(frames, "-r", "rtcm3", "-tr", date, "12:00:00"));
    }

    /** Returns the fixed positions of the corpus's rover against a base, in ECEF metres. */
    List<double[]> fixes(List<Frame> base) throws IOException, InterruptedException {
        Path solution = folder.resolve("solution.pos");
        run(
                "rnx2rtkp",
                List.of(
                        "-k",
                        Corpus.path("rtk/rtk.conf").toString(),
                        "-o",
                        solution.toString(),
                        Corpus.path("rtk/rover.obs").toString(),
                        convbin(base, "-r", "rtcm3", "-tr", "2017/05/12", "18:00:00", "-os")
                                .toString(),
                        Corpus.path("rtk/rover.nav").toString()));
        return Files.readAllLines(solution).stream()
                .filter(line -> !line.startsWith("%"))
                .map(line -> line.trim().split(" +", -1))
                .filter(columns -> columns[5].equals("1"))
                .map(c -> new double[] {Double.parseDouble(c[2]), Double.parseDouble(c[3]), Double.parseDouble(c[4])})
                .toList();
    }

    static Map<Slot, Reading> read(Path rinex) throws IOException {
        Map<Character, List<String>> types = new HashMap<>();
        Map<Slot, Reading> readings = new LinkedHashMap<>();
        char system = ' ';
        String epoch = "";
        for (String line : Files.readAllLines(rinex)) {
            if (line.contains("SYS / # / OBS TYPES")) {
                system = line.charAt(0) == ' ' ? system : line.charAt(0);
                types.computeIfAbsent(system, s -> new ArrayList<>())
                        .addAll(List.of(line.substring(7, 60).trim().split(" +", -1)));
            } else if (line.startsWith(">")) {
                epoch = line.substring(2, 29).trim();
            } else if (!epoch.isEmpty() && line.matches("[GRESJCI][ 0-9][0-9] .*")) {
                readSatellite(epoch, line, types.getOrDefault(line.charAt(0), List.of()), readings);
            }
        }
        return readings;
    }

    private static void readSatellite(String epoch, String line, List<String> types, Map<Slot, Reading> readings) {
        String padded = line + " ".repeat(16 * types.size());
        for (String code :
                types.stream().map(type -> type.substring(1)).distinct().toList()) {
            int phase = types.indexOf("L" + code);
            char lossOfLock = phase < 0 ? ' ' : padded.charAt(17 + 16 * phase);
            Reading reading = new Reading(
                    value(padded, types.indexOf("C" + code)),
                    value(padded, phase),
                    value(padded, types.indexOf("D" + code)),
                    lossOfLock == ' ' ? 0 : lossOfLock - '0');
            if (!Double.isNaN(reading.range) || !Double.isNaN(reading.phase)) {
                readings.put(new Slot(epoch, line.substring(0, 3).replace(' ', '0') + " " + code), reading);
            }
        }
    }

    private static double value(String line, int column) {
        String text = column < 0
                ? ""
                : line.substring(3 + 16 * column, 17 + 16 * column).trim();
        return text.isEmpty() ? Double.NaN : Double.parseDouble(text);
    }

    private void run(String program, List<String> arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(Needs.program(program)));
        command.addAll(arguments);
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES))
                    .as(program + " ends")
                    .isTrue();
            assertThat(process.exitValue()).as(program + "'s exit code").isZero();
        } finally {
            process.destroyForcibly();
        }
    }
}
