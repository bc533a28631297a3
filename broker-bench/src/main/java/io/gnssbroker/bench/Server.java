package io.gnssbroker.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A running program, and what Linux says it uses. */
final class Server implements AutoCloseable {
    private static final long START_SECONDS = 60;

    private final Process process;
    private final Path log;
    private final Map<Path, Long> cpuByThread = new HashMap<>();
    private final ScheduledExecutorService scraper = Executors.newSingleThreadScheduledExecutor();

    Server(Process process, Path log) {
        this.process = process;
        this.log = log;
    }

    Server awaitPort(int port) throws IOException, InterruptedException {
        connect(port).close();
        return this;
    }

    /** Connects as soon as the program listens. */
    Socket connect(int port) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(START_SECONDS);
        while (true) {
            try {
                return new Socket(InetAddress.getLoopbackAddress(), port);
            } catch (IOException e) {
                if (!process.isAlive() || System.nanoTime() - deadline > 0) {
                    close();
                    throw new IOException("it did not start: " + Files.readString(log), e);
                }
                Thread.sleep(5);
            }
        }
    }

    /** Waits until a caster's sourcetable lists this many streams. */
    void awaitMountpoints(int port, int count) throws IOException, InterruptedException {
        for (int tries = 0; get(port, "/").split("STR;", -1).length <= count; tries++) {
            if (tries == 5 * START_SECONDS) {
                throw new IOException("the sourcetable stays incomplete");
            }
            Thread.sleep(200);
        }
    }

    /** Returns the sum of one of the daemon's metrics over all its links. */
    static long metric(int httpPort, String name) throws IOException {
        return Math.round(get(httpPort, "/metrics")
                .lines()
                .filter(line -> line.startsWith("gnss_broker_" + name + "{"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum());
    }

    private static String get(int port, String path) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream()
                    .write(("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n")
                            .getBytes(StandardCharsets.US_ASCII));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1);
        }
    }

    Server scrape(int httpPort) {
        scraper.scheduleWithFixedDelay(
                () -> {
                    try {
                        if (!get(httpPort, "/metrics").contains("gnss_broker_up")) {
                            throw new IOException("no metrics");
                        }
                    } catch (IOException e) {
                        if (!scraper.isShutdown()) {
                            System.err.println("a scrape failed: " + e);
                        }
                    }
                },
                0,
                5,
                TimeUnit.SECONDS);
        return this;
    }

    /** Returns the processor time so far. Linux gives a process's total in steps of 10 ms, but each thread's exactly. */
    long cpuNanos() throws IOException {
        try (Stream<Path> threads = Files.list(proc("task"))) {
            for (Path thread : threads.toList()) {
                Path times = thread.resolve("schedstat");
                try {
                    cpuByThread.put(
                            thread, Long.parseLong(Files.readString(times).split(" ", 2)[0]));
                } catch (IOException e) {
                    if (Files.exists(times)) {
                        throw e;
                    }
                }
            }
        }
        return cpuByThread.values().stream().mapToLong(Long::longValue).sum();
    }

    double residentMebibytes() throws IOException {
        return Files.readAllLines(proc("status")).stream()
                .filter(line -> line.startsWith("VmRSS:"))
                .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
                .sum();
    }

    private Path proc(String name) {
        return Path.of("/proc", Long.toString(process.pid()), name);
    }

    @Override
    public void close() {
        scraper.shutdownNow();
        process.destroyForcibly().onExit().join();
    }
}
