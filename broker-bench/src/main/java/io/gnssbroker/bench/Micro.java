package io.gnssbroker.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the JMH benchmarks. */
final class Micro {
    /** The bare loop and the framer take turns this often, since the machine's speed may change between two forks. */
    private static final int ROUNDS = 9;

    private static final double MEGABYTES = FramingBenchmark.BYTES / 1e6;

    private record Rates(double bare, double framer) {
        double ratio() {
            return framer / bare;
        }
    }

    private Micro() {}

    static void run(Stage stage) throws RunnerException {
        List<Rates> rounds = new ArrayList<>();
        for (int i = 0; i < stage.scaled(ROUNDS, 1); i++) {
            rounds.add(new Rates(rate(stage, "bareLoop"), rate(stage, "framer")));
        }
        Table framing = new Table("Framing", "MB/s", "ratio", "range");
        framing.row("bareLoop", Table.median(rounds, Rates::bare), 1.0, "");
        framing.row(
                "framer",
                Table.median(rounds, Rates::framer),
                Table.median(rounds, Rates::ratio),
                Table.range(rounds, Rates::ratio));
        seconds(stage, "falseHeaders").forEach((name, each) -> framing.row(name, MEGABYTES / each, "", ""));
        System.out.println();
        Table routing = new Table("Finding a route anew, by other subscriptions", "ns");
        seconds(stage, "route").forEach((name, each) -> routing.row(name, each * 1e9));
    }

    private static double rate(Stage stage, String method) throws RunnerException {
        return MEGABYTES / seconds(stage, method).getOrDefault(method, Double.NaN);
    }

    /** Returns the median time of one benchmark for each of its parameters. */
    private static Map<String, Double> seconds(Stage stage, String method) throws RunnerException {
        TimeValue time = TimeValue.milliseconds(stage.scaled(400, 20));
        Map<String, Double> seconds = new TreeMap<>();
        for (RunResult result : new Runner(new OptionsBuilder()
                        .include("io.gnssbroker.bench.*[.]" + method + "$")
                        .forks(stage.scaled(1, 0))
                        .warmupIterations(stage.scaled(4, 0))
                        .warmupTime(time)
                        .measurementIterations(stage.scaled(5, 1))
                        .measurementTime(time)
                        .param(
                                "capture",
                                stage.root()
                                        .resolveSibling("shared/corpus/rtk/rover.sbp")
                                        .toString())
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run()) {
            String name = method;
            for (String key : result.getParams().getParamsKeys()) {
                name += key.equals("capture") ? "" : " " + result.getParams().getParam(key);
            }
            seconds.put(name, result.getPrimaryResult().getStatistics().getPercentile(50));
        }
        return seconds;
    }
}
