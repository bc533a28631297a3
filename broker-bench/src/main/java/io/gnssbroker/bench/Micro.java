package io.gnssbroker.bench;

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
    private Micro() {}

    static void run(Stage stage) throws RunnerException {
        TimeValue time = TimeValue.milliseconds(stage.scaled(1000, 20));
        Map<String, Double> seconds = new TreeMap<>();
        for (RunResult result : new Runner(new OptionsBuilder()
                        .include("io.gnssbroker.bench")
                        .forks(stage.scaled(1, 0))
                        .warmupIterations(stage.scaled(3, 0))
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
            String name = result.getParams().getBenchmark().replaceFirst(".*\\.", "");
            for (String key : result.getParams().getParamsKeys()) {
                name += key.equals("capture") ? "" : " " + result.getParams().getParam(key);
            }
            seconds.put(name, result.getPrimaryResult().getStatistics().getPercentile(50));
        }

        double megabytes = FramingBenchmark.BYTES / 1e6;
        double bare = megabytes / seconds.getOrDefault("bareLoop", Double.NaN);
        Table framing = new Table("Framing", "MB/s", "ratio");
        seconds.forEach((name, each) -> {
            if (!name.startsWith("route")) {
                framing.row(name, megabytes / each, megabytes / each / bare);
            }
        });
        System.out.println();
        Table routing = new Table("Finding a route anew, by other subscriptions", "ns");
        seconds.forEach((name, each) -> {
            if (name.startsWith("route")) {
                routing.row(name, each * 1e9);
            }
        });
    }
}
