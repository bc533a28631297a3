package io.gnssbroker.bench;

import java.io.IOException;
import java.util.DoubleSummaryStatistics;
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
        List<Door> subscribers = List.of(Door.plain(tcp), Door.webSocket(http, "format=raw"));
        List<Door> rovers = List.of(Door.ntrip(caster, "ROVERS"), Door.webSocket(http, "corrections=base"));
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
                Table table = new Table(
                        "Minute", "least RSS, MiB", "most", "stalled", "cut off so far", "epochs dropped so far");
                DoubleSummaryStatistics memory = new DoubleSummaryStatistics();
                for (int second = 1; second <= seconds; second++) {
                    while (crowd.size() < clients) {
                        boolean rover = random.nextBoolean();
                        crowd.addThin((rover ? rovers : subscribers).get(random.nextInt(2)), base).isRover = rover;
                    }
                    if (second == 1) {
                        crowd.awaitAllServed();
                    }
                    crowd.pass(1000);
                    memory.accept(broker.residentMebibytes());
                    if (second % stage.scaled(300, 2) == 0) {
                        table.row(
                                second / 60,
                                memory.getMin(),
                                memory.getMax(),
                                crowd.stalled(),
                                crowd.cutOff(),
                                Server.metric(http, "epochs_dropped_total"));
                        memory = new DoubleSummaryStatistics();
                    }
                    // Each second one in two hundred is replaced, and one in a thousand stalls.
                    crowd.disturb(random, clients / 200, Math.max(1, clients / 1000));
                }
            }
        }
    }
}
