package io.gnssbroker.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What the way through NATS adds, for one base and for many. */
final class ClusterHop {
    private static final String CONFIG = """
            cluster: {url: "nats://127.0.0.1:%1$d", name: %2$s}
            sources:
              bases: {url: "ntrip-listen://:%3$d/*", password: bench}
            outputs:
              rovers: {url: "ntrip-listen://:%3$d/*", corrections: "*"}
            """;

    private ClusterHop() {}

    static void run(Stage stage) throws IOException, InterruptedException {
        Table table = new Table(
                "Bases, one rover each", "rovers on", "median, ms", "p99, ms", "CPU of", "µs an epoch", "RSS, MiB");
        run(stage, table, 1, 10);
        if (!stage.smoke()) {
            run(stage, table, 1000, 1);
        }
    }

    private static void run(Stage stage, Table table, int count, int hertz) throws IOException, InterruptedException {
        int port = Stage.freePort();
        int homePort = Stage.freePort();
        int awayPort = Stage.freePort();
        try (Server nats = stage.nats(port);
                Server home = stage.broker(CONFIG.formatted(port, "home", homePort), Stage.freePort());
                Server away = stage.broker(CONFIG.formatted(port, "away", awayPort), Stage.freePort())) {
            List<Base> bases = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                bases.add(new Base(Door.upload(homePort, "B" + i, "bench"), hertz));
            }
            try (Ticker ticker = new Ticker(bases, hertz)) {
                away.awaitMountpoints(awayPort, count);
                for (boolean hop : new boolean[] {false, true}) {
                    try (Crowd crowd = new Crowd()) {
                        for (int i = 0; i < count; i++) {
                            crowd.add(Door.ntrip(hop ? awayPort : homePort, "B" + i), bases.get(i));
                        }
                        crowd.awaitAllServed();
                        crowd.pass(stage.scaled(20_000, 0));
                        for (Server server : hop && !stage.smoke() ? List.of(home, nats, away) : List.of(home)) {
                            Crowd.Result result = crowd.measure(server, ticker, stage.scaled(10, 1));
                            table.row(
                                    count + " at " + hertz + " Hz",
                                    hop ? "another broker" : "the same broker",
                                    result.medianMillis(),
                                    result.p99Millis(),
                                    server == home
                                            ? "the base's broker"
                                            : server == nats ? "nats-server" : "the rover's broker",
                                    result.cpuMicros(),
                                    result.mebibytes());
                        }
                    }
                }
            }
        }
    }
}
