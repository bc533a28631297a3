package io.gnssbroker.bench;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.Router;
import io.gnssbroker.route.Topic;
import io.gnssbroker.route.TopicFilter;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The worst that routing a frame can cost. The daemon keeps each topic's route until the subscriptions change. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@State(Scope.Thread)
public class RoutingBenchmark {
    @Param({"0", "100", "100000"})
    public int others;

    private final Router<Integer> router = new Router<>();
    private final Topic topic = Topic.of("base", Protocol.SBP, 1228, 0x4A);

    @Setup
    public void subscribe() {
        router.add(TopicFilter.parse("base/sbp"), -1);
        for (int i = 0; i < others; i++) {
            router.add(
                    TopicFilter.parse(List.of("base/sbp/", "*/*/", "other/sbp/").get(i % 3) + (2000 + i)), i);
        }
    }

    @Benchmark
    public List<Integer> route() {
        return router.route(topic);
    }
}
