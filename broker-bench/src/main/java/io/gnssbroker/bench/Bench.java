package io.gnssbroker.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the suites that are named, or {@code all}, or with no name all but the soak, and prints Markdown tables. */
public final class Bench {
    interface Suite {
        void run(Stage stage) throws Exception;
    }

    private Bench() {}

    public static void main(String[] args) throws Exception {
        Map<String, Suite> suites = new LinkedHashMap<>();
        suites.put("micro", Micro::run);
        suites.put("decode", Decoding::run);
        suites.put("footprint", Footprint::run);
        suites.put("few", FanOut::few);
        suites.put("thousand", stage -> FanOut.many(stage, 1000, 10));
        suites.put("ten-thousand", stage -> FanOut.many(stage, 10_000, 1));
        suites.put("routing", FanOut::routing);
        suites.put("network", BaseNetwork::run);
        suites.put("cluster", ClusterHop::run);
        suites.put("soak", Soak::run);

        List<String> names = new ArrayList<>(List.of(args).subList(1, args.length));
        boolean smoke = names.remove("--smoke");
        boolean all = names.remove("all");
        if (!suites.keySet().containsAll(names)) {
            System.err.println("usage: broker-bench/run [--smoke] [all] " + suites.keySet() + "...");
            System.exit(2);
        }
        if (all || names.isEmpty()) {
            names.clear();
            suites.keySet().stream()
                    .filter(name -> smoke || all || !name.equals("soak"))
                    .forEach(names::add);
        }
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly)));

        Path scratch = Files.createTempDirectory("broker-bench");
        try {
            Stage stage = new Stage(Path.of(args[0]), scratch, smoke);
            stage.prepare();
            for (String name : names) {
                System.out.println("\n## " + name + "\n");
                suites.getOrDefault(name, unused -> {}).run(stage);
            }
        } finally {
            delete(scratch);
        }
    }

    private static void delete(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
