package io.gnssbroker.server.cluster;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.relay.Intake;
import io.gnssbroker.relay.Wrappers;
import io.gnssbroker.route.Batch;
import io.gnssbroker.server.corrections.Corrections;
import io.gnssbroker.server.fanout.Publisher;
import io.gnssbroker.server.fanout.TopicRate;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Offers one of this broker's own sources to the cluster. Frames that came from another broker never pass here, so
 * none can loop. The source's loop sends; the cluster's thread describes.
 */
final class Export implements Attachment {
    /** The link keys that decide what a source's frames mean, wherever they are read. */
    static final List<String> SHARED_KEYS = List.of("sbp-version", "unwrap-fwd", "position", "antenna");

    /** Interest is checked every second. */
    private static final long WANTED_MILLIS = 2500;

    private static final int MAX_STREAMS = 1024;
    private static final int MAX_TOPICS = 128;

    final Link link;

    // The cluster's thread's.
    List<Description.Stream> described = List.of();
    long describedAt;
    int descriptions;

    private final Supplier<@Nullable Member> membership;
    private final Map<Long, String> peers = new ConcurrentSkipListMap<>();
    private volatile long lastFrame;
    private volatile long wantedUntil = Member.millis();

    Export(Link link, Supplier<@Nullable Member> membership) {
        this.link = link;
        this.membership = membership;
    }

    @Override
    public void connected(Connection connection) {
        connection.onFrames(new Stream(connection)::accept);
        connection.onClose(() -> peers.remove(connection.id()));
    }

    /** Returns the milliseconds since the last frame of a connection that is still open. */
    long quiet(long now) {
        return peers.isEmpty() ? Long.MAX_VALUE : now - lastFrame;
    }

    void wanted(long now) {
        wantedUntil = now + WANTED_MILLIS;
    }

    boolean isWanted(long now) {
        return wantedUntil - now > 0;
    }

    Intake intake() {
        return Corrections.intakeOf(link).orElseThrow();
    }

    List<Description.Stream> streams() {
        return peers.entrySet().stream()
                .limit(MAX_STREAMS)
                .map(peer -> {
                    ByteArrayOutputStream greeting = new ByteArrayOutputStream();
                    intake().greeting(peer.getKey()).forEach(frame -> greeting.writeBytes(frame.bytes()));
                    return new Description.Stream(
                            peer.getKey(), peer.getValue(), Base64.getEncoder().encodeToString(greeting.toByteArray()));
                })
                .toList();
    }

    /** This waits for the source's loop. */
    Description describe(String instance, List<Description.Stream> streams) {
        Map<String, String> keys = new TreeMap<>();
        SHARED_KEYS.forEach(key -> link.settings().text(key).ifPresent(value -> keys.put(key, value)));
        if (link.framing().isRaw()) {
            keys.put("protocols", "raw");
        }
        Publisher publisher = link.attachment(Publisher.class).orElseThrow();
        List<TopicRate> rates = link.loop().submit(publisher::rates).syncUninterruptibly().getNow().stream()
                .sorted(Comparator.comparingDouble(TopicRate::age))
                .limit(MAX_TOPICS)
                .toList();
        return new Description(instance, link.name(), keys, streams, rates);
    }

    private final class Stream {
        private final Connection connection;
        private @Nullable Wrappers wrappers;
        private long sequence;
        private boolean whole = true;

        Stream(Connection connection) {
            this.connection = connection;
        }

        void accept(Batch batch) {
            Member member = membership.get();
            if (member == null) {
                return;
            }
            long now = TimeUnit.NANOSECONDS.toMillis(batch.nanos());
            lastFrame = now;
            peers.putIfAbsent(connection.id(), connection.peer().name());
            sequence++;
            if (isWanted(now)) {
                member.send(
                        link.name(),
                        new Stamp(member.instance, connection.id(), sequence, now, whole),
                        withoutSecrets(batch));
            }
            // The relay has seen this batch already.
            whole = intake().isBetweenEpochs();
        }

        private byte[] withoutSecrets(Batch batch) {
            ByteArrayOutputStream out = new ByteArrayOutputStream(2048);
            for (Frame frame : batch.frames()) {
                if (Wrappers.isWrapper(frame)) {
                    wrappers = wrappers != null ? wrappers : Wrappers.withoutSecrets();
                    wrappers.pass(frame.copy(), safe -> out.writeBytes(safe.bytes()));
                } else if (!Catalogue.mayHoldSecrets(frame.protocol(), frame.type())) {
                    out.writeBytes(frame.bytes());
                }
            }
            return out.toByteArray();
        }
    }
}
