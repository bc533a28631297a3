package io.gnssbroker.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Where things are, and how to start each program.
 *
 * @param smoke whether only to show that everything still runs, with figures that mean nothing
 */
record Stage(Path root, Path scratch, boolean smoke) {
    /** Has the start script make its class archive, as it does by itself on first use. */
    void prepare() throws IOException, InterruptedException {
        if (!smoke) {
            ProcessBuilder version = product("--version").redirectOutput(ProcessBuilder.Redirect.DISCARD);
            version.environment().put("GNSS_BROKER_CDS", "wait");
            version.start().waitFor();
        }
    }

    int scaled(int real, int forSmoke) {
        return smoke ? forSmoke : real;
    }

    ProcessBuilder product(String... args) {
        List<String> command =
                new ArrayList<>(List.of(root.resolve("deploy/bin/gnss-broker").toString()));
        command.addAll(List.of(args));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment()
                .put(
                        "GNSS_BROKER_JAR",
                        root.resolve("broker-server/target/gnss-broker.jar").toString());
        builder.environment().put("GNSS_BROKER_CACHE", scratch.resolve("cache").toString());
        builder.environment().put("GNSS_BROKER_CDS", smoke ? "off" : "background");
        return builder;
    }

    /** Starts the daemon, whose metrics are then scraped every five seconds. */
    Server broker(String config, int httpPort) throws IOException, InterruptedException {
        Path file = Files.createTempFile(scratch, "broker", ".yaml");
        Files.writeString(file, "http: " + httpPort + "\n" + config);
        return start(product("run", "--config", file.toString()))
                .awaitPort(httpPort)
                .scrape(httpPort);
    }

    Server bareRelay(int in, int out) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        return start(new ProcessBuilder(
                        java,
                        "-XX:+UseSerialGC",
                        "-Xms8m",
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        BareRelay.class.getName(),
                        "" + in,
                        "" + out))
                .awaitPort(out);
    }

    Server nats(int port) throws IOException, InterruptedException {
        return start(new ProcessBuilder("nats-server", "-a", "127.0.0.1", "-p", "" + port))
                .awaitPort(port);
    }

    Server str2str(int in, int out) throws IOException, InterruptedException {
        return start(new ProcessBuilder("str2str", "-in", "tcpsvr://:" + in, "-out", "tcpsvr://:" + out))
                .awaitPort(out);
    }

    Server start(ProcessBuilder builder) throws IOException {
        Path log = Files.createTempFile(scratch, "server", ".log");
        return new Server(
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start(), log);
    }

    /** Returns a free port below those that clients are given, which thousands of them would soon take. */
    static int freePort() {
        return ThreadLocalRandom.current()
                .ints(10_000, 30_000)
                .filter(Stage::isFree)
                .findFirst()
                .orElseThrow();
    }

    private static boolean isFree(int port) {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.isBound();
        } catch (IOException taken) {
            return false;
        }
    }
}
