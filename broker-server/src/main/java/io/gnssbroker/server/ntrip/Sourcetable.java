package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.link.Link;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.Future;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/**
 * One listener's sourcetable. Requests that come together share one look at what is online. The text is made again
 * only if that has changed or the figures are old, and all clients are sent the same buffer. Owned by the casters'
 * worker, to which any thread may hand a request.
 */
final class Sourcetable {
    /** Figures are kept for this many times as long as they took to gather, which bounds the cost of a big table. */
    private static final int KEEP_FACTOR = 20;

    private static final long MAX_KEEP = TimeUnit.SECONDS.toNanos(2);

    private final Casters casters;
    private final Caster caster;
    private final Collection<RoverMountpoint> mountpoints;
    private final Queue<Handshake> waiting = new ConcurrentLinkedQueue<>();

    private List<Listing.Entry> entries = List.of();
    private List<String> otherRecords = List.of();
    private ByteBuf text = Unpooled.EMPTY_BUFFER;
    private long staleAt;
    private boolean closed;

    Sourcetable(Casters casters, Caster caster, Collection<RoverMountpoint> mountpoints) {
        this.casters = casters;
        this.caster = caster;
        this.mountpoints = mountpoints;
    }

    void send(Handshake handshake) {
        waiting.add(handshake);
        casters.worker.execute(this::answerWaiting);
    }

    /** Blocks until the requests that are waiting have been answered. */
    void close() {
        CompletableFuture.runAsync(
                        () -> {
                            closed = true;
                            text.release();
                        },
                        casters.worker)
                .join();
    }

    private void answerWaiting() {
        List<Handshake> clients = new ArrayList<>();
        for (Handshake next = waiting.poll(); next != null; next = waiting.poll()) {
            clients.add(next);
        }
        if (closed || clients.isEmpty()) {
            clients.forEach(client -> client.channel().close());
            return;
        }
        refresh();
        for (Handshake client : clients) {
            ByteBuf shared = text.retainedDuplicate();
            client.channel().eventLoop().execute(() -> client.table(shared));
        }
    }

    private void refresh() {
        long start = System.nanoTime();
        List<Listing.Entry> online = mountpoints.stream()
                .flatMap(mountpoint -> mountpoint.online(caster).stream())
                .toList();
        List<String> others = casters.otherRecords();
        if (text.isReadable() && start - staleAt < 0 && online.equals(entries) && others.equals(otherRecords)) {
            return;
        }
        entries = online;
        otherRecords = others;
        ByteBuf fresh = ByteBufUtil.writeUtf8(ByteBufAllocator.DEFAULT, write());
        text.release();
        text = fresh;
        long now = System.nanoTime();
        staleAt = now + Math.min(MAX_KEEP, KEEP_FACTOR * (now - start));
    }

    private String write() {
        Map<Link, Future<Survey>> surveys = new HashMap<>();
        entries.stream()
                .flatMap(entry -> entry.sources().stream())
                .distinct()
                .forEach(source -> surveys.put(source, source.loop().submit(() -> Survey.of(source))));
        StringBuilder table = new StringBuilder();
        otherRecords.forEach(record -> table.append(record).append("\r\n"));
        for (Listing.Entry entry : entries) {
            List<Survey> own = entry.sources().stream()
                    .map(source -> Objects.requireNonNull(surveys.get(source))
                            .syncUninterruptibly()
                            .getNow())
                    .toList();
            table.append(entry.listing().describe(entry, own)).append("\r\n");
        }
        return table.append("ENDSOURCETABLE\r\n").toString();
    }
}
