package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.route.Batch;
import io.gnssbroker.route.Parcel;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.concurrent.EventExecutor;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;

/** A relay with made-up bases and rovers, and a clock that moves only when told. */
final class World {
    static final Position HERE = Position.ofDegrees(48, 11, 500);

    private static final int TICK_MILLIS = 10;

    private final EmbeddedChannel channel = new EmbeddedChannel();
    final Relay relay = new Relay(name -> channel.eventLoop(), new UnpooledByteBufAllocator(false), this::nanos);
    private final List<Client> clients = new ArrayList<>();
    private long connections;

    /** Milliseconds since the start. */
    int now;

    World() {
        channel.freezeTime();
    }

    /** Starts near the end of the range, where careless comparisons of nanoseconds go wrong. */
    private long nanos() {
        return Long.MAX_VALUE - TimeUnit.SECONDS.toNanos(20) + TimeUnit.MILLISECONDS.toNanos(now);
    }

    static Request request(String... bases) {
        return Request.of(Arrays.stream(bases).map(TopicFilter::parse).toList());
    }

    static List<Frame> epoch(Protocol protocol, int sender, int tow, int frames) {
        return protocol == Protocol.SBP
                ? Samples.sbpEpoch(sender, tow, frames)
                : Samples.rtcmEpoch(sender, tow, frames);
    }

    static Frame position(Protocol protocol, int sender, Position at) {
        return protocol == Protocol.SBP ? Samples.sbpPosition(sender, at) : Samples.rtcmPosition(sender, at);
    }

    Line source(String name) {
        return new Line(relay.acquire(name));
    }

    Client rover(String... bases) {
        return rover(request(bases));
    }

    Client rover(Request request) {
        return rover(request, ++connections);
    }

    Client rover(Request request, long connection) {
        Client client = new Client(connection);
        clients.add(client);
        client.rover = relay.connect(request, client, client.tally);
        channel.runPendingTasks();
        return client;
    }

    void pass(int millis) {
        run(millis, time -> {});
    }

    /** Lets time pass, calling {@code tick} with the time at each hundredth of a second. */
    void run(int millis, IntConsumer tick) {
        for (int end = now + millis; now < end; ) {
            tick.accept(now);
            now += TICK_MILLIS;
            channel.advanceTimeBy(TICK_MILLIS, TimeUnit.MILLISECONDS);
            clients.forEach(Client::drain);
            channel.runPendingTasks();
        }
    }

    /** One connection of a source. */
    final class Line {
        final Intake intake;
        final long id = ++connections;

        Line(Intake intake) {
            this.intake = intake;
            intake.connected(id);
        }

        void send(Frame... frames) {
            send(List.of(frames));
        }

        void send(List<Frame> frames) {
            intake.accept(new Batch(id, nanos(), Instant.EPOCH, frames));
            channel.runPendingTasks();
        }

        void close() {
            intake.disconnected(id);
        }
    }

    /** A frame, and when the link was given it. */
    record Sent(int time, Frame frame) {}

    final class Client implements RoverLink {
        final List<Sent> sent = new ArrayList<>();
        final Tally tally = new Tally();
        private final long connection;
        Rover rover;

        /** Bytes a second that the peer takes; negative for no limit. */
        int reads = -1;

        private double unread;
        private Runnable whenIdle;

        Client(long connection) {
            this.connection = connection;
        }

        List<Frame> frames() {
            return sent.stream().map(Sent::frame).toList();
        }

        byte[] bytes() {
            return Corpus.join(frames());
        }

        List<Sent> observations() {
            return sent.stream()
                    .filter(each -> Kind.of(each.frame) == Kind.OBSERVATION)
                    .toList();
        }

        private void drain() {
            unread = reads < 0 ? 0 : Math.max(0, unread - reads * TICK_MILLIS / 1000.0);
            if (whenIdle != null && isIdle()) {
                Runnable task = whenIdle;
                whenIdle = null;
                task.run();
            }
        }

        @Override
        public EventExecutor loop() {
            return channel.eventLoop();
        }

        @Override
        public long connection() {
            return connection;
        }

        @Override
        public boolean mayUse(String source) {
            return !source.equals("private");
        }

        @Override
        public boolean isIdle() {
            return unread == 0;
        }

        @Override
        public void whenIdle(Runnable task) {
            whenIdle = task;
        }

        @Override
        public void send(Parcel parcel) {
            unread += reads < 0 ? 0 : parcel.content().readableBytes();
            Frames.split(ByteBufUtil.getBytes(parcel.content())).forEach(frame -> sent.add(new Sent(now, frame)));
        }
    }
}
