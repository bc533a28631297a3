package io.gnssbroker.server.corrections;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.nav.Fix;
import io.gnssbroker.nav.NavMessage;
import io.gnssbroker.nav.Navigator;
import io.gnssbroker.relay.Relay;
import io.gnssbroker.relay.Request;
import io.gnssbroker.relay.Rover;
import io.gnssbroker.relay.RoverLink;
import io.gnssbroker.relay.Tally;
import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.net.Network;
import io.netty.util.concurrent.EventExecutor;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A connection that takes corrections. Owned by that connection's loop. */
public final class RoverConnection implements Connection.Subscription {

    private final Request request;
    private final Rover rover;
    private @Nullable Navigator navigator;
    private @Nullable Fix fix;
    private long fixNanos;

    RoverConnection(Relay relay, Connection connection, Request wanted, Tally tally) {

        // A serial driver buffers seconds of a slow line, so the line's own rate is a pace too.
        long line = connection.peer().bytesPerSecond();
        long rate = line == 0 || wanted.maxRate() == 0
                ? Math.max(line, wanted.maxRate())
                : Math.min(line, wanted.maxRate());
        request = new Request(wanted.bases(), wanted.maxDistance(), wanted.shape(), wanted.maxAge(), rate);
        Network.keepSendQueueShort(connection.channel());
        rover = relay.connect(request, new Way(connection), tally);
        connection.onClose(rover::close);
        connection.onFrames(batch -> batch.frames().forEach(this::hear));
        connection.subscribed(this);
    }

    public Rover.Status status() {
        return rover.status();
    }

    /** Returns the request in force, whose rate is the lower of the link's {@code max-rate} and its line's. */
    public Request request() {
        return request;
    }

    /** Returns the last solution that the rover has sent up its link, or null. */
    public @Nullable Fix fix() {
        return fix;
    }

    public long nanosSinceFix() {
        return System.nanoTime() - fixNanos;
    }

    /** A GGA counts at once, without waiting for the rest of an epoch that most clients never send. */
    private void hear(Frame frame) {
        if (frame.protocol() == Protocol.NMEA) {
            reported(Fix.ofGga(frame));
            return;
        }
        if (navigator == null) {
            navigator = new Navigator(this::reported);
        }
        navigator.accept(frame);
    }

    private void reported(@Nullable NavMessage message) {
        if (message instanceof Fix latest) {
            fix = latest;
            fixNanos = System.nanoTime();
            Double lat = latest.lat();
            Double lon = latest.lon();
            if (lat != null && lon != null) {
                rover.locate(Position.ofDegrees(lat, lon, Objects.requireNonNullElse(latest.height(), 0.0)));
            }
        }
    }

    @Override
    public boolean wants(String source) {
        return request.isNearest()
                || request.bases().stream().anyMatch(base -> base.source().equals(source));
    }

    @Override
    public boolean isBehind() {
        return rover.isBehind();
    }

    @Override
    public void describe(Map<String, @Nullable Object> entry) {
        Rover.Status status = rover.status();
        entry.put("base", status.base());
        entry.put("base_distance", known(status.distance()));
        entry.put("correction_age", known(status.age()));
        entry.put(
                "mode",
                Optional.ofNullable(fix).map(Fix::mode).map(Fix.Mode::id).orElse(null));
        entry.put("epochs_sent", status.epochsSent());
        entry.put("epochs_dropped", status.epochsDropped());
    }

    private static @Nullable Double known(double value) {
        return Double.isNaN(value) ? null : value;
    }

    private record Way(Connection to) implements RoverLink {
        @Override
        public EventExecutor loop() {
            return to.loop();
        }

        @Override
        public long connection() {
            return to.id();
        }

        @Override
        public boolean mayUse(String source) {
            boolean itself = source.equals(to.link().name());
            return !itself && to.peer().rights().mayReadAllOf(source);
        }

        @Override
        public boolean isIdle() {
            return to.backlog() == 0;
        }

        @Override
        public void whenIdle(Runnable task) {
            to.whenIdle(task);
        }

        @Override
        public void send(Parcel parcel) {
            to.send(parcel);
        }

        @Override
        public void write(Parcel parcel) {
            to.write(parcel);
        }

        @Override
        public void flush() {
            to.flush();
        }
    }
}
