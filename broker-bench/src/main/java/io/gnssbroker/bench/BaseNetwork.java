package io.gnssbroker.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A thousand bases upload to one caster, and five rovers take each one's corrections. */
final class BaseNetwork {
    private static final int ROVERS_EACH = 5;

    private BaseNetwork() {}

    static void run(Stage stage) throws IOException, InterruptedException {
        int port = Stage.freePort();
        int count = stage.scaled(1000, 3);
        try (Server broker = stage.broker("""
                sources:
                  bases: {url: "ntrip-listen://:%1$d/*", password: bench}
                outputs:
                  rovers: {url: "ntrip-listen://:%1$d/*", corrections: "*"}
                """.formatted(port), Stage.freePort())) {
            long begun = System.nanoTime();
            List<Base> bases = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                bases.add(new Base(Door.upload(port, "B" + i, "bench"), 1));
            }
            try (Ticker ticker = new Ticker(bases, 1);
                    Crowd crowd = new Crowd()) {
                // A mountpoint is online once its base has sent a frame.
                crowd.pass(2000);
                for (int i = 0; i < count * ROVERS_EACH; i++) {
                    crowd.add(Door.ntrip(port, "B" + i % count), bases.get(i % count));
                }
                crowd.awaitAllServed();
                double joining = (System.nanoTime() - begun) / 1e9;
                crowd.pass(stage.scaled(30_000, 0));
                Crowd.Result result = crowd.measure(broker, ticker, stage.scaled(30, 2));
                new Table("Bases", "rovers", "all served, s", "share of a core, %", "median, ms", "p99, ms", "RSS, MiB")
                        .row(
                                count,
                                count * ROVERS_EACH,
                                joining,
                                result.cpuMicros() * count * ROVERS_EACH / 1e4,
                                result.medianMillis(),
                                result.p99Millis(),
                                result.mebibytes());
            }
        }
    }
}
