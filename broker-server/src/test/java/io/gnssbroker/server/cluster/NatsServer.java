package io.gnssbroker.server.cluster;

import io.gnssbroker.server.testing.Received;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Debian's nats-server on loopback. What it has received is its log. */
final class NatsServer extends Received implements AutoCloseable {
    private final Process process;

    /** Starts one on a port, or with -1 on any. */
    NatsServer(int port, String... options) throws IOException {
        List<String> command =
                new ArrayList<>(List.of(Needs.program("nats-server"), "-a", "127.0.0.1", "-p", "" + port));
        command.addAll(List.of(options));
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        drain(process.getInputStream());
        Rig.until(() -> text().contains("Server is ready"));
    }

    /** Starts a member of a cluster, which finds the others through those given. */
    static NatsServer clustered(List<NatsServer> earlier) throws IOException {
        List<String> options = new ArrayList<>(List.of("--cluster_name", "test", "--cluster", "nats://127.0.0.1:-1"));
        if (!earlier.isEmpty()) {
            options.add("--routes");
            options.add(String.join(
                    ",",
                    earlier.stream()
                            .map(each -> "nats://127.0.0.1:" + each.port("route"))
                            .toList()));
        }
        NatsServer server = new NatsServer(-1, options.toArray(String[]::new));
        Rig.until(() -> server.text().contains("route connections on"));
        return server;
    }

    int port() {
        return port("client");
    }

    String url() {
        return "nats://127.0.0.1:" + port();
    }

    /** Subscribes as a client that knows nothing but the NATS protocol. */
    TcpPeer subscribe(String subject) throws IOException {
        TcpPeer client = TcpPeer.dial(new InetSocketAddress(InetAddress.getLoopbackAddress(), port()))
                .reading();
        client.send("CONNECT {\"verbose\":false}\r\nSUB " + subject + " 1\r\nPING\r\n");
        Rig.until(() -> client.text().contains("PONG"));
        return client;
    }

    void signal(String name) throws IOException, InterruptedException {
        new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                .start()
                .waitFor();
    }

    private int port(String kind) {
        Matcher match =
                Pattern.compile(kind + " connections on 127.0.0.1:([0-9]+)").matcher(text());
        if (!match.find()) {
            throw new IllegalStateException(text());
        }
        return Integer.parseInt(match.group(1));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
