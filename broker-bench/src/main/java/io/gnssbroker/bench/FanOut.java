package io.gnssbroker.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One base and many clients, through each server in turn, several times over. */
final class FanOut {
    /** One way through one server, and what it measured. */
    private record Way(String name, Server server, Door in, Door out, List<Crowd.Result> results) {
        Way(String name, Server server, Door in, Door out) {
            this(name, server, in, out, new ArrayList<>());
        }

        double cpu() {
            return Table.median(results, Crowd.Result::cpuMicros);
        }

        double latency() {
            return Table.median(results, Crowd.Result::medianMillis);
        }
    }

    private final Stage stage;
    private final List<Server> servers = new ArrayList<>();
    private final List<Way> ways = new ArrayList<>();

    private FanOut(Stage stage) {
        this.stage = stage;
    }

    static void few(Stage stage) throws IOException, InterruptedException {
        for (int clients : stage.smoke() ? List.of(2) : List.of(1, 30)) {
            FanOut run = new FanOut(stage);
            try {
                int in = Stage.freePort();
                int out = Stage.freePort();
                run.ways.add(new Way("str2str", run.own(stage.str2str(in, out)), Door.plain(in), Door.plain(out)));
                run.addBareRelay();
                run.addBroker(false);
                run.compare(clients, 10);
            } finally {
                run.servers.forEach(Server::close);
            }
        }
    }

    static void many(Stage stage, int clients, int hertz) throws IOException, InterruptedException {
        FanOut run = new FanOut(stage);
        try {
            run.addBareRelay();
            int port = Stage.freePort();
            run.ways.add(new Way(
                    "nats-server", run.own(stage.nats(port)), Door.natsPublisher(port), Door.natsSubscriber(port)));
            run.addBroker(!stage.smoke() || hertz > 1);
            run.compare(stage.scaled(clients, 5), stage.scaled(hertz, 10));
        } finally {
            run.servers.forEach(Server::close);
        }
    }

    private Server own(Server server) {
        servers.add(server);
        return server;
    }

    private void addBareRelay() throws IOException, InterruptedException {
        int in = Stage.freePort();
        int out = Stage.freePort();
        ways.add(new Way("bare Netty relay", own(stage.bareRelay(in, out)), Door.plain(in), Door.plain(out)));
    }

    private void addBroker(boolean everyKind) throws IOException, InterruptedException {
        Door in = Door.plain(Stage.freePort());
        int topics = Stage.freePort();
        int corrections = Stage.freePort();
        int caster = Stage.freePort();
        int http = Stage.freePort();
        Server broker = own(stage.broker("""
                sources:
                  base: tcp-listen://:%1$d
                outputs:
                  topics: tcp-listen://:%2$d?topics=base/sbp/1228
                  rovers: tcp-listen://:%3$d?corrections=base
                  ntrip-topics: ntrip-listen://:%4$d/TOPICS?topics=base/sbp/1228
                  ntrip-rovers: ntrip-listen://:%4$d/ROVERS?corrections=base
                """.formatted(in.port(), topics, corrections, caster), http));
        ways.add(new Way("TCP, topics", broker, in, Door.plain(topics)));
        ways.add(new Way("TCP, corrections", broker, in, Door.plain(corrections)));
        if (everyKind) {
            ways.add(new Way("NTRIP, topics", broker, in, Door.ntrip(caster, "TOPICS")));
            ways.add(new Way("NTRIP, corrections", broker, in, Door.ntrip(caster, "ROVERS")));
            ways.add(new Way("WebSocket, topics", broker, in, Door.webSocket(http, "format=raw&topic=base/sbp/1228")));
            ways.add(new Way("WebSocket, corrections", broker, in, Door.webSocket(http, "corrections=base")));
        }
    }

    /** The first round only warms the servers up. Ratios are to the first way. */
    private void compare(int clients, int hertz) throws IOException {
        double[] joining = new double[ways.size()];
        for (int round = stage.scaled(0, 3); round < 4; round++) {
            for (int i = 0; i < ways.size(); i++) {
                Way way = ways.get(i);
                Base base = new Base(way.in, hertz);
                try (Ticker ticker = new Ticker(List.of(base), hertz);
                        Crowd crowd = new Crowd()) {
                    crowd.pass(300);
                    long begun = System.nanoTime();
                    for (int client = 0; client < clients; client++) {
                        crowd.add(way.out, base);
                        // str2str loses clients that come faster than its loop turns.
                        crowd.pass(clients <= 32 ? 30 : 0);
                    }
                    crowd.awaitAllServed();
                    joining[i] = Math.max(joining[i], (System.nanoTime() - begun) / 1e9);
                    crowd.pass(stage.scaled(2000, 0));
                    Crowd.Result result = crowd.measure(way.server, ticker, stage.scaled(5, 1));
                    if (round > 0) {
                        way.results.add(result);
                    }
                }
            }
        }
        Table table = new Table(
                clients + " clients, " + hertz + " Hz",
                "CPU, µs an epoch",
                "ratio",
                "median, ms",
                "ratio",
                "p99, ms",
                "RSS, MiB",
                "all served, s");
        Way first = ways.get(0);
        for (int i = 0; i < ways.size(); i++) {
            Way way = ways.get(i);
            table.row(
                    way.name,
                    way.cpu(),
                    way.cpu() / first.cpu(),
                    way.latency(),
                    way.latency() / first.latency(),
                    Table.median(way.results, Crowd.Result::p99Millis),
                    way.results.stream()
                            .mapToDouble(Crowd.Result::mebibytes)
                            .max()
                            .orElseThrow(),
                    joining[i]);
        }
        System.out.println();
    }
}
