package io.gnssbroker.bench;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Any number of clients on the caller's thread. They read only while it is in one of the methods that wait. */
final class Crowd implements AutoCloseable {
    private static final long PATIENCE_SECONDS = 60;

    /**
     * What was measured over whole epochs.
     *
     * @param cpuMicros the server's processor time for each epoch at each client
     */
    record Result(double cpuMicros, double medianMillis, double p99Millis, double mebibytes) {}

    private final Selector selector;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(64 * 1024);
    private final List<Client> clients = new ArrayList<>();
    private final List<Client> stalled = new ArrayList<>();
    private long[] latencies = new long[1024];
    private int deliveries;
    private int served;
    private int cutOff;
    private @Nullable String failure;

    Crowd() throws IOException {
        selector = Selector.open();
    }

    /** Starts a client's connection, without waiting for it. */
    Client add(Door door, Base base) throws IOException {
        return add(SocketChannel.open(), door, base);
    }

    /** Adds a client with a small receive buffer, so that a stall soon shows at the server. */
    Client addThin(Door door, Base base) throws IOException {
        return add(SocketChannel.open().setOption(StandardSocketOptions.SO_RCVBUF, 4096), door, base);
    }

    private Client add(SocketChannel channel, Door door, Base base) throws IOException {
        channel.configureBlocking(false);
        // A reset leaves no port in TIME_WAIT, of which the next ten thousand clients would run out.
        channel.setOption(StandardSocketOptions.SO_LINGER, 0);
        Client client = new Client(channel, door, base, this);
        clients.add(client);
        SelectionKey key = channel.register(selector, SelectionKey.OP_CONNECT, client);
        if (channel.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), door.port()))) {
            greet(key, client);
        }
        if (clients.size() % 64 == 0) {
            selector.selectNow(this::serve);
        }
        return client;
    }

    int size() {
        return clients.size();
    }

    int stalled() {
        return stalled.size();
    }

    /** Returns how many clients the server has cut off, which it may do only to those that have stalled. */
    int cutOff() {
        return cutOff;
    }

    /** Waits until each client has had an epoch. */
    void awaitAllServed() throws IOException {
        await(() -> served >= clients.size());
    }

    /** Measures for about this long, and fails unless each client got each epoch. */
    Result measure(Server server, Ticker ticker, int seconds) throws IOException {
        awaitQuiet(ticker);
        deliveries = 0;
        long epochs = ticker.ticks();
        long cpu = server.cpuNanos();
        ticker.resume();
        pass(seconds * 1000L);
        awaitQuiet(ticker);
        cpu = server.cpuNanos() - cpu;
        epochs = ticker.ticks() - epochs;
        ticker.resume();
        if (deliveries != epochs * clients.size()) {
            throw new IllegalStateException(deliveries + " epochs arrived, of " + epochs * clients.size());
        }
        long[] sorted = Arrays.copyOf(latencies, deliveries);
        Arrays.sort(sorted);
        return new Result(
                cpu / 1e3 / deliveries,
                sorted[deliveries / 2] / 1e6,
                sorted[(int) (deliveries * 0.99)] / 1e6,
                server.residentMebibytes());
    }

    void pass(long millis) throws IOException {
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        run(() -> System.nanoTime() - end >= 0);
    }

    /** Closes some clients at random, and has others stop reading for up to four minutes. */
    void disturb(Random random, int leaving, int stalling) {
        for (int i = 0; i < leaving; i++) {
            close(clients.remove(random.nextInt(clients.size())));
        }
        for (int i = 0; i < stalling; i++) {
            Client client = clients.get(random.nextInt(clients.size()));
            if (client.channel.isConnected() && !stalled.contains(client)) {
                client.stalledUntil = System.nanoTime() + TimeUnit.SECONDS.toNanos(1 + random.nextInt(240));
                client.hasStalled = true;
                client.channel.keyFor(selector).interestOps(0);
                stalled.add(client);
            }
        }
        stalled.removeIf(client -> {
            boolean over = client.channel.isOpen() && System.nanoTime() - client.stalledUntil >= 0;
            if (over) {
                client.channel.keyFor(selector).interestOps(SelectionKey.OP_READ);
            }
            return over || !client.channel.isOpen();
        });
        deliveries = 0;
    }

    void delivered(long latency, boolean first) {
        if (deliveries == latencies.length) {
            latencies = Arrays.copyOf(latencies, 2 * deliveries);
        }
        latencies[deliveries++] = latency;
        served += first ? 1 : 0;
    }

    void fail(String what) {
        failure = failure == null ? what : failure;
    }

    private void awaitQuiet(Ticker ticker) throws IOException {
        ticker.pause();
        await(() -> clients.stream().allMatch(Client::isUpToDate));
    }

    private void await(BooleanSupplier condition) throws IOException {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        run(() -> condition.getAsBoolean() || System.nanoTime() - deadline > 0);
        if (!condition.getAsBoolean()) {
            throw new IllegalStateException("clients are still waiting after a minute; " + served + " of "
                    + clients.size() + " have had an epoch");
        }
    }

    private void run(BooleanSupplier done) throws IOException {
        while (!done.getAsBoolean()) {
            selector.select(this::serve, 20);
            if (failure != null) {
                throw new IllegalStateException(failure);
            }
        }
    }

    private void serve(SelectionKey key) {
        Client client = (Client) key.attachment();
        try {
            if (key.isConnectable()) {
                client.channel.finishConnect();
                greet(key, client);
            } else if (client.channel.read(buffer.clear()) < 0) {
                throw new EOFException("the server hung up on a client");
            } else {
                client.read(buffer.flip());
            }
        } catch (IOException e) {
            if (!client.hasStalled) {
                throw new UncheckedIOException(e);
            }
            cutOff++;
            clients.remove(client);
            close(client);
        }
    }

    private static void close(Client client) {
        try {
            client.channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void greet(SelectionKey key, Client client) throws IOException {
        client.channel.write(StandardCharsets.US_ASCII.encode(client.door.hello()));
        key.interestOps(SelectionKey.OP_READ);
    }

    @Override
    public void close() throws IOException {
        clients.forEach(Crowd::close);
        selector.close();
    }
}
