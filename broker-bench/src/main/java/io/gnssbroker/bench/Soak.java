package io.gnssbroker.bench;

import java.io.IOException;
import java.util.List;
import java.util.Random;

/** Half an hour of ten thousand clients of every kind that come, go and stall. */
final class Soak {
    private Soak() {}

    static void run(Stage stage) throws IOException, InterruptedException {
        int in = Stage.freePort();
        int tcp = Stage.freePort();
        int caster = Stage.freePort();
        int http = Stage.freePort();
        List<Door> doors = List.of(
                Door.plain(tcp),
                Door.ntrip(caster, "ROVERS"),
                Door.webSocket(http, "format=raw"),
                Door.webSocket(http, "corrections=base"));
        int clients = stage.scaled(10_000, 200);
        int seconds = stage.scaled(1800, 2);
        Random random = new Random(1);
        try (Server broker = stage.broker("""
                        sources: {base: "tcp-listen://:%d"}
                        outputs: {topics: "tcp-listen://:%d", rovers: "ntrip-listen://:%d/ROVERS?corrections=base"}
                        """.formatted(in, tcp, caster), http);
                Crowd crowd = new Crowd()) {
            Base base = new Base(Door.plain(in), 1);
            try (Ticker ticker = new Ticker(List.of(base), 1)) {
                crowd.pass(1000);
                for (int i = 0; i < clients; i++) {
                    crowd.add(doors.get(i % doors.size()), base);
                }
                crowd.awaitAllServed();
                Table table = new Table("Minute", "RSS, MiB");
                for (int second = 1; second <= seconds; second++) {
                    // Each second one in two hundred is replaced, and one in a thousand stalls.
                    crowd.disturb(random, clients / 200, Math.max(1, clients / 1000));
                    for (int i = 0; i < clients / 200; i++) {
                        crowd.add(doors.get(random.nextInt(doors.size())), base);
                    }
                    crowd.pass(1000);
                    if (second == 60 || second % stage.scaled(300, 2) == 0) {
                        table.row(second / 60, broker.residentMebibytes());
                    }
                }
            }
        }
    }
}
