package io.gnssbroker.server.cli;

import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/**
 * A second of typical work, on loopback, with simulated receivers. The start script archives the classes that it loads,
 * so that later starts need not read and verify them.
 */
final class Rehearsal {
    private static final String CONFIG = """
            http: 127.0.0.1:0
            sources:
              base:
                url: sim://base
              rover:
                url: sim://rover
                corrections: base
            outputs:
              everything:
                url: tcp-listen://127.0.0.1:0
            """;

    private static final int SAMPLE_BYTES = 2048;
    private static final int PATIENCE_MILLIS = 60_000;

    private Rehearsal() {}

    /** Takes a folder to write in. */
    public static void main(String[] args) throws IOException {
        Path config = Files.writeString(Path.of(args[0], "broker.yaml"), CONFIG);
        Path sample = Path.of(args[0], "sample.bin");
        Main.commandLine().parseArgs("run", "--config", config.toString());
        try (Broker broker = new Broker(() -> Config.read(Config.Flags.of(config), Map.of()))) {
            broker.start();
            SocketAddress output = Objects.requireNonNull(
                    broker.hub().link("everything").orElseThrow().transport().boundAddress());
            Files.write(sample, ask(output, ""));
            for (String path : new String[] {"/healthz", "/api/v1/status", "/metrics"}) {
                ask(
                        broker.httpAddress().orElseThrow(),
                        "GET " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n");
            }
        }
        Main.commandLine().execute("decode", sample.toString());
        Main.main(new String[] {"check", config.toString()});
    }

    private static byte[] ask(SocketAddress address, String request) throws IOException {
        try (Socket socket = new Socket()) {
            socket.connect(address, PATIENCE_MILLIS);
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
            return socket.getInputStream().readNBytes(SAMPLE_BYTES);
        }
    }
}
