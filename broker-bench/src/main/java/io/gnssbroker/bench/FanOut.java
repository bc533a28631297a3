package io.gnssbroker.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One base and many clients, through each server in turn, several times over. A machine's speed drifts by more than
 * the servers differ, so the reference runs at the same time as each of the others, their epochs half a period apart.
 */
final class FanOut {
    private static final int ROUNDS = 5;

    /** Two crowds of ten thousand would need more descriptors than many machines allow, so those take turns. */
    private static final int MOST_SIDE_BY_SIDE = 1000;

    private record Trial(double joiningSeconds, Crowd.Result result) {}

    /** A trial, and the reference's that it is compared with. */
    private record Pair(Trial ours, Trial theirs) {
        double cpuRatio() {
            return ours.result.cpuMicros() / theirs.result.cpuMicros();
        }

        double latencyRatio() {
            return ours.result.medianMillis() / theirs.result.medianMillis();
        }
    }

    /** One way through one server, and what it measured. */
    private record Way(String name, Server server, Door in, Door out, List<Pair> pairs) {
        Way(String name, Server server, Door in, Door out) {
            this(name, server, in, out, new ArrayList<>());
        }

        double median(ToDoubleFunction<Pair> figure) {
            return Table.median(pairs, figure);
        }

        double max(ToDoubleFunction<Pair> figure) {
            return pairs.stream().mapToDouble(figure).max().orElseThrow();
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

    /** One client, of a broker that has no other subscriptions and of one that has many which match nothing. */
    static void routing(Stage stage) throws IOException, InterruptedException {
        FanOut run = new FanOut(stage);
        try {
            run.addBrokerWithBystanders(0);
            run.addBrokerWithBystanders(stage.scaled(10_000, 10));
            run.compare(1, stage.scaled(200, 10));
        } finally {
            run.servers.forEach(Server::close);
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

    /** The filters are those of a UDP output, which is subscribed with nobody listening. */
    private void addBrokerWithBystanders(int filters) throws IOException, InterruptedException {
        int in = Stage.freePort();
        int out = Stage.freePort();
        String topics = IntStream.range(0, filters)
                .mapToObj(i ->
                        "'" + List.of("base/sbp/", "*/*/", "base/sbp/1228/").get(i % 3) + (2000 + i) + "'")
                .collect(Collectors.joining(", "));
        String config = """
                sources:
                  base: tcp-listen://:%d
                outputs:
                  topics: tcp-listen://:%d?topics=base/sbp/1228
                """.formatted(in, out);
        config += filters == 0 ? "" : "  others: {url: 'udp://127.0.0.1:9', topics: [" + topics + "]}";
        Server broker = own(stage.broker(config, Stage.freePort()));
        ways.add(new Way(filters + " other filters", broker, Door.plain(in), Door.plain(out)));
    }

    /** The first round only warms the servers up. Ratios are to the first way. */
    private void compare(int clients, int hertz) throws IOException, InterruptedException {
        Way reference = ways.get(0);
        int rounds = stage.scaled(ROUNDS, 1);
        for (int round = stage.scaled(0, 1); round <= rounds; round++) {
            Trial theirs = null;
            for (Way way : ways.subList(1, ways.size())) {
                Trial ours;
                if (clients <= MOST_SIDE_BY_SIDE) {
                    long origin = System.nanoTime();
                    FutureTask<Trial> beside = new FutureTask<>(() -> trial(reference, clients, hertz, origin));
                    new Thread(beside).start();
                    ours = trial(way, clients, hertz, origin + TimeUnit.SECONDS.toNanos(1) / hertz / 2);
                    theirs = resultOf(beside);
                } else {
                    theirs = theirs != null ? theirs : trial(reference, clients, hertz, System.nanoTime());
                    ours = trial(way, clients, hertz, System.nanoTime());
                }
                if (round > 0) {
                    reference.pairs.add(new Pair(theirs, theirs));
                    way.pairs.add(new Pair(ours, theirs));
                }
            }
        }
        print(clients + (clients == 1 ? " client, " : " clients, ") + hertz + " Hz");
    }

    private Trial trial(Way way, int clients, int hertz, long origin) throws IOException {
        Base base = new Base(way.in, hertz);
        try (Ticker ticker = new Ticker(List.of(base), hertz, origin);
                Crowd crowd = new Crowd()) {
            crowd.pass(300);
            long begun = System.nanoTime();
            for (int client = 0; client < clients; client++) {
                crowd.add(way.out, base);
                // str2str loses clients that come faster than its loop turns.
                crowd.pass(clients <= 32 ? 30 : 0);
            }
            crowd.awaitAllServed();
            double joining = (System.nanoTime() - begun) / 1e9;
            crowd.pass(stage.scaled(1500, 0));
            return new Trial(joining, crowd.measure(way.server, ticker, stage.scaled(5, 1)));
        }
    }

    private static Trial resultOf(Future<Trial> trial) throws IOException, InterruptedException {
        try {
            return trial.get();
        } catch (ExecutionException e) {
            throw new IOException("the reference failed", e.getCause());
        }
    }

    private void print(String title) {
        Table table = new Table(
                title,
                "CPU, µs an epoch",
                "ratio",
                "range",
                "median, ms",
                "ratio",
                "p99, ms",
                "RSS, MiB",
                "all served, s");
        for (Way way : ways) {

            table.row(
                    way.name,
                    way.median(pair -> pair.ours.result.cpuMicros()),
                    way.median(Pair::cpuRatio),
                    Table.range(way.pairs, Pair::cpuRatio),
                    way.median(pair -> pair.ours.result.medianMillis()),
                    way.median(Pair::latencyRatio),
                    way.median(pair -> pair.ours.result.p99Millis()),
                    way.max(pair -> pair.ours.result.mebibytes()),
                    way.max(pair -> pair.ours.joiningSeconds));
        }
        System.out.println();
    }
}
