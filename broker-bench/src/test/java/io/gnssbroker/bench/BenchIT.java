package io.gnssbroker.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.testing.Needs;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

class BenchIT {
    @Test
    void everySuiteStillRuns() throws Exception {
        Needs.shared("corpus");
        List.of("ip", "str2str", "nats-server", "gpsdecode").forEach(Needs::program);
        if (new ProcessBuilder(Needs.program("unshare"), "--net", "--map-root-user", "true")
                        .start()
                        .waitFor()
                != 0) {
            throw Needs.missing("the right to make a network namespace");
        }
        ProcessBuilder smoke = new ProcessBuilder(
                Needs.projectRoot().resolve("broker-bench/run").toString(), "--smoke");
        smoke.environment().put("BENCH_BUILT", "true");

        Process process = smoke.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(process.waitFor()).as(output).isZero();
        assertThat(output)
                .contains(
                        "| framer |",
                        "| str2str |",
                        "| nats-server |",
                        "| WebSocket, corrections |",
                        "| 10 other filters |",
                        "another broker",
                        "## soak");
    }
}
