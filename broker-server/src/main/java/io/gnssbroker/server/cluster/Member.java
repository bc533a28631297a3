package io.gnssbroker.server.cluster;

import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.fanout.Fanout;
import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Transport;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This broker's membership of a cluster. It is the transport of the link {@code /cluster}, which holds its findings and
 * figures. One thread of its own keeps the directory; frames go straight between the event loops and the NATS client.
 */
final class Member implements Transport {
    private static final Logger LOG = LoggerFactory.getLogger(Member.class);

    private static final long REVIEW_MILLIS = 100;
    private static final long FORGET_MILLIS = 3_600_000;
    private static final int MAX_BROKERS = 1024;
    private static final int MAX_SOURCES = 32_768;
    private static final byte[] NOTHING = {};

    final String name;
    final String instance =
            HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    final Hub hub;
    final Fanout fanout;
    final Subjects subjects;
    final NatsBus bus;
    final LongAdder dropped = new LongAdder();
    final Link link;

    private record Letter(String subject, String text) {}

    private final ClusterKeys keys;
    private final Herald herald;
    private final BlockingQueue<Letter> letters = new ArrayBlockingQueue<>(2 * MAX_SOURCES);
    private final Map<String, Colleague> colleagues = new HashMap<>();
    private final Map<String, Import> imports = new ConcurrentHashMap<>();
    private final LongAdder sent = new LongAdder();
    private final LongAdder received = new LongAdder();
    private final Thread thread = new DefaultThreadFactory("cluster", true).newThread(this::run);
    private volatile boolean stopping;
    private volatile List<String> brokers = List.of();
    private volatile long sourcesTaken;

    Member(ClusterKeys keys, Hub hub, Fanout fanout) {
        this.keys = keys;
        this.hub = hub;
        this.fanout = fanout;
        name = keys.name();
        subjects = keys.subjects();
        bus = new NatsBus(keys, this::received);
        herald = new Herald(this);
        link = hub.planBare("/cluster", "nats://cluster", this);
    }

    static long millis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    boolean hasSame(ClusterKeys other) {
        return keys.content().equals(other.content());
    }

    void join() throws IOException {
        hub.start(List.of(link));
    }

    @Override
    public void start() {
        thread.start();
    }

    @Override
    public void stop() {
        stopping = true;
    }

    @Override
    public void stopped() {
        try {
            thread.join(TimeUnit.SECONDS.toMillis(10));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean isServing() {
        return bus.isConnected();
    }

    @Override
    public void report(Report report) {
        report.gauge("cluster_brokers", "Other brokers heard from just now", brokers.size());
        report.gauge("cluster_sources_taken", "Sources of other brokers whose frames are crossing", sourcesTaken);
        report.counter("cluster_messages_sent", "Reads sent to other brokers", sent);
        report.counter("cluster_messages_received", "Reads received from other brokers", received);
        report.counter(
                "cluster_messages_dropped", "Reads that were stale, unsendable, or part of a broken epoch", dropped);
    }

    Map<String, Object> summary() {
        return Map.of("name", name, "connected", bus.isConnected(), "brokers", brokers);
    }

    /** Sends one read of a source. Any thread may call it. */
    void send(String source, Stamp stamp, byte[] frames) {
        (bus.publish(subjects.frames(source), null, stamp, frames) ? sent : dropped).increment();
    }

    /** Tells a source's broker that it has a subscriber, which it would otherwise take up to a second to notice. */
    void ask(Colleague owner, String source) {
        bus.publish(subjects.inbox(owner.instance, Herald.WANT + Subjects.token(source)), null, null, NOTHING);
    }

    private void received(String subject, @Nullable Stamp stamp, byte[] data) {
        Import taker = stamp == null ? null : imports.get(Subjects.sourceOf(subject));
        if (stamp != null && taker != null) {
            received.increment();
            taker.received(stamp, data);
        } else if (!subject.startsWith(subjects.frames(""))
                && !letters.offer(new Letter(subject, new String(data, StandardCharsets.UTF_8)))) {
            dropped.increment();
        }
    }

    private void run() {
        try (bus) {
            while (!stopping) {
                step();
            }
            herald.leave();
            imports.values().forEach(Import::close);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void step() throws InterruptedException {
        if (bus.connectIfClosed()) {
            List.of(subjects.brokers(), subjects.sources(), subjects.inbox(instance, ">"))
                    .forEach(bus::subscribe);
            imports.values().forEach(Import::unsubscribed);
        }
        if (bus.isConnected()) {
            link.recovered();
        } else {
            link.failed(
                    "cluster-unreachable",
                    "Cannot use NATS at " + keys.shownServers() + ": " + bus.problem()
                            + ". This broker's own sources still work. Check the servers and the login.");
        }
        long deadline = millis() + (bus.isConnected() ? REVIEW_MILLIS : 5 * REVIEW_MILLIS);
        for (long left = deadline - millis(); left > 0; left = deadline - millis()) {
            Letter letter = letters.poll(left, TimeUnit.MILLISECONDS);
            if (letter != null) {
                guarded(() -> read(letter));
            }
        }
        guarded(this::review);
    }

    private static void guarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException e) {
            // Any client of the same NATS can write to these subjects.
            LOG.debug("cluster: passed over a message or a step", e);
        }
    }

    private void review() {
        long now = millis();
        herald.review(now);
        imports.values().removeIf(each -> {
            boolean kept = each.review(now);
            if (!kept) {
                each.close();
            }
            return !kept;
        });
        colleagues.values().removeIf(each -> now - each.lastHeard > FORGET_MILLIS);
        brokers = colleagues.values().stream()
                .filter(each -> now - each.lastHeard <= Import.OFFER_MILLIS)
                .map(each -> each.name)
                .sorted()
                .toList();
        sourcesTaken = imports.values().stream().filter(Import::isSubscribed).count();
    }

    private void read(Letter letter) {
        String inbox = subjects.inbox(instance, "");
        if (letter.subject.startsWith(inbox)) {
            herald.read(letter.subject.substring(inbox.length()), millis());
            return;
        }
        Map<String, Object> json = Json.readObject(letter.text);
        String from = Description.field(json, "instance", String.class);
        if (from.equals(instance)) {
            return;
        }
        if (letter.subject.equals(subjects.brokers())) {
            heartbeat(from, json);
            return;
        }
        Description description = Description.of(json);
        Colleague colleague = colleagues.get(from);
        Import known = imports.get(description.source());
        if (colleague != null && known != null) {
            known.described(colleague, description);
        }
    }

    private void heartbeat(String from, Map<String, Object> json) {
        long now = millis();
        String called = Description.field(json, "name", String.class);
        boolean room = colleagues.containsKey(from) || colleagues.size() < MAX_BROKERS;
        if (!room || !from.matches("[0-9a-f]{16}") || !LinkConfig.isName(called)) {
            return;
        }
        Colleague colleague = colleagues.computeIfAbsent(from, id -> new Colleague(id, called));
        if (colleague.lag.isStale(Description.field(json, "clock", Number.class).longValue(), now)) {
            return;
        }
        colleague.lastHeard = now;
        Map<?, ?> sources = Description.field(json, "sources", Map.class);
        List<String> undescribed = new ArrayList<>();
        sources.forEach((key, value) -> {
            String source = (String) key;
            List<?> state = (List<?>) value;
            if (LinkConfig.isName(source) && (imports.size() < MAX_SOURCES || imports.containsKey(source))) {
                Import offered = imports.computeIfAbsent(source, s -> new Import(this, s, now));
                if (!offered.offered(colleague, ((Number) state.get(0)).longValue(), (Boolean) state.get(1), now)) {
                    undescribed.add(source);
                }
            }
        });
        colleague.sources.stream()
                .filter(source -> !sources.containsKey(source))
                .map(imports::get)
                .filter(Objects::nonNull)
                .forEach(gone -> gone.withdrawn(colleague));
        colleague.sources = List.copyOf(sources.keySet());
        undescribed.forEach(source ->
                bus.publish(subjects.inbox(from, Herald.DESCRIBE + Subjects.token(source)), null, null, NOTHING));
    }
}
