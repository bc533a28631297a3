package io.gnssbroker.bench;

import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** Start-up time, and what the daemon uses beside one base. */
final class Footprint {
    private Footprint() {}

    static void run(Stage stage) throws IOException, InterruptedException {
        Table table = new Table("Measure", "result");
        List<Double> starts = new ArrayList<>();
        for (int i = 0; i < stage.scaled(9, 1); i++) {
            starts.add(secondsToFirstFrame(stage));
        }
        table.row("Start to first frame, s", Table.median(starts, Double::doubleValue));

        int in = Stage.freePort();
        int out = Stage.freePort();
        String config = "sources: {base: 'tcp-listen://:%d'}\noutputs: {rovers: 'tcp-listen://:%d?corrections=base'}";
        try (Server broker = stage.broker(config.formatted(in, out), Stage.freePort());
                Crowd crowd = new Crowd()) {
            Base base = new Base(Door.plain(in), 10);
            try (Ticker ticker = new Ticker(List.of(base), 10)) {
                for (int i = 0; i < 10; i++) {
                    crowd.add(Door.plain(out), base);
                }
                crowd.awaitAllServed();
                crowd.pass(stage.scaled(60_000, 0));
                Crowd.Result result = crowd.measure(broker, ticker, stage.scaled(20, 1));
                table.row("RSS with one base and ten clients, MiB", result.mebibytes());
                table.row("Share of a core with that stream, %", result.cpuMicros() * 100 / 1e4);

                ticker.pause();
                int millis = stage.scaled(20_000, 200);
                long cpu = broker.cpuNanos();
                crowd.pass(millis);
                table.row("Share of a core when idle, %", (broker.cpuNanos() - cpu) / 1e4 / millis);
            }
        }
    }

    /** From starting the script until a client has the first byte from a base that was already sending. */
    private static double secondsToFirstFrame(Stage stage) throws IOException, InterruptedException {
        int in = Stage.freePort();
        int out = Stage.freePort();
        long begun = System.nanoTime();
        try (Server broker = stage.start(stage.product(
                        "run",
                        "--http",
                        "" + Stage.freePort(),
                        "--source",
                        "base=tcp-listen://:" + in,
                        "--output",
                        "tcp-listen://:" + out + "?corrections=base"));
                Socket client = broker.connect(out)) {
            broker.awaitPort(in);
            try (Ticker ticker = new Ticker(List.of(new Base(Door.plain(in), 100)), 100)) {
                client.setSoTimeout(30_000);
                if (client.getInputStream().read() != 0x55) {
                    throw new IOException("the first byte is not a frame's");
                }
                return (System.nanoTime() - begun) / 1e9;
            }
        }
    }
}
