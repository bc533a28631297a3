package io.gnssbroker.server.fanout;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Envelope;
import io.gnssbroker.message.ForwardedStreams;
import io.gnssbroker.message.JsonWriter;
import io.gnssbroker.message.SbpVersion;
import io.gnssbroker.nav.NavMessage;
import io.gnssbroker.nav.Navigator;
import io.gnssbroker.relay.Wrappers;
import io.gnssbroker.route.Batch;
import io.gnssbroker.route.Topic;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.concurrent.ScheduledFuture;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Publishes one source. Owned by that source's loop. */
public final class Publisher implements Attachment {
    private static final FastThreadLocal<JsonWriter> WRITERS = new FastThreadLocal<>() {
        @Override
        protected JsonWriter initialValue() {
            return new JsonWriter();
        }
    };

    private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(1100);

    private final Fanout fanout;
    private final Link link;
    private final TopicTable topics;
    private final SbpVersion sbpVersion;
    private final boolean unwrap;
    private @Nullable List<TopicRate> elsewhere;

    Publisher(Fanout fanout, Link link) {
        this.fanout = fanout;
        this.link = link;
        topics = new TopicTable(link.name());
        sbpVersion = link.settings().get("sbp-version", SbpVersion::of).orElse(SbpVersion.CURRENT);
        unwrap = link.settings().get("unwrap-fwd", Units::bool).orElse(false);
    }

    /** Returns the source's topics. Call it on the source's loop. */
    public List<TopicRate> rates() {
        return elsewhere != null ? elsewhere : topics.rates(System.nanoTime());
    }

    /** Gives the topics as told by the broker that has the source now, or null if that is this one. */
    public void ratesElsewhere(@Nullable List<TopicRate> rates) {
        elsewhere = rates;
    }

    @Override
    public void connected(Connection connection) {
        Stream stream = new Stream(connection);
        connection.onFrames(stream::publish);
        connection.onClose(stream::close);
    }

    @Override
    public void relayed(Connection connection) {
        connected(connection);
    }

    /** What is kept for one connection. */
    private final class Stream {
        private final Connection connection;
        private final @Nullable String peer;
        private final @Nullable ForwardedStreams forwarded = unwrap ? new ForwardedStreams() : null;
        private final Wrappers wrappers = Wrappers.withoutSecrets();
        private @Nullable Navigator navigator;
        private @Nullable ScheduledFuture<?> pauseCheck;

        // Of the read being published, or else the last.
        private Round round = new Round(0, 0);
        private Instant time = Instant.EPOCH;
        private long nanos;

        Stream(Connection connection) {
            this.connection = connection;
            peer = link.transport().listens() ? connection.peer().name() : null;
        }

        void publish(Batch batch) {
            time = batch.time();
            nanos = batch.nanos();
            followNavDemand();
            inRound(() -> {
                for (Frame frame : batch.frames()) {
                    if (Wrappers.isWrapper(frame)) {
                        wrappers.pass(frame.copy(), this::add);
                    } else {
                        add(frame);
                    }
                    if (forwarded != null) {
                        forwarded.accept(frame, this::addUnwrapped);
                    }
                }
            });
        }

        void close() {
            if (pauseCheck != null) {
                pauseCheck.cancel(false);
            }
            if (forwarded != null) {
                inRound(() -> forwarded.finish(this::addUnwrapped));
                forwarded.close();
            }
            flushNav();
        }

        private void inRound(Runnable adding) {
            // The turn first: whoever raised it had joined their new group before.
            long turn = fanout.turn();
            round = new Round(turn, fanout.router.version());
            adding.run();
            round.send(link.name(), connection.channel().alloc());
        }

        private void addUnwrapped(Frame inner) {
            add(inner.copy());
            inner.release();
        }

        private void add(Frame frame) {
            LiveTopic topic = topics.of(frame, nanos);
            topic.count(frame.length(), nanos);
            List<Group> groups = topic.route(fanout.router, round.routes);
            if (!groups.isEmpty()) {
                round.add(
                        new Round.Item(
                                frame,
                                format -> writer(format)
                                        .write(frame, envelope(topic))
                                        .newline()
                                        .drain()),
                        groups);
            }
            if (navigator != null) {
                navigator.accept(frame);
            }
        }

        private void add(NavMessage message) {
            LiveTopic topic = topics.of(
                    new Topic(link.name(), Protocol.NAV, message.sender(), message.name(), Frame.NONE), nanos);
            topic.count(0, nanos);
            Round.Item item = new Round.Item(null, format -> {
                JsonWriter writer = writer(format);
                message.writeTo(writer, envelope(topic));
                return writer.newline().drain();
            });
            round.add(item, topic.route(fanout.router, round.routes));
        }

        private void followNavDemand() {
            if (!fanout.isNavWanted(link.name())) {
                navigator = null;
                return;
            }
            if (navigator == null) {
                navigator = new Navigator(this::add);
            }
            if (pauseCheck == null) {
                checkForPause();
            }
        }

        /** An epoch that no other follows would otherwise never be known to have ended. */
        private void checkForPause() {
            long left = PAUSE - (System.nanoTime() - nanos);
            pauseCheck = left > 0 ? link.loop().schedule(this::checkForPause, left, TimeUnit.NANOSECONDS) : null;
            if (left <= 0) {
                flushNav();
            }
        }

        private void flushNav() {
            if (navigator != null) {
                inRound(navigator::flush);
            }
        }

        private Envelope envelope(LiveTopic topic) {
            return new Envelope(topic.text, link.name(), time, peer);
        }

        private JsonWriter writer(Selection.Format format) {
            return WRITERS.get().sbpVersion(sbpVersion).payload(format == Selection.Format.JSON_WITH_PAYLOAD);
        }
    }
}
