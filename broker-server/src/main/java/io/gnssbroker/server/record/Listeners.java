package io.gnssbroker.server.record;

import io.gnssbroker.server.corrections.RoverConnection;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Hub;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The clients of one source, as a replay at full speed sees them. It blocks, so it is not for an event loop. */
final class Listeners {
    private static final long FIRST_PAUSE = TimeUnit.MICROSECONDS.toNanos(100);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(50);

    private record Listener(boolean isBehind, boolean isRover) {}

    private final Hub hub;
    private final String source;

    Listeners(Hub hub, String source) {
        this.hub = hub;
        this.source = source;
    }

    /** Waits until the source has a client, and each has taken all it was sent. Returns whether one is a rover. */
    boolean awaitReady() throws InterruptedException {
        for (long pause = FIRST_PAUSE; !Thread.interrupted(); pause = Math.min(2 * pause, LONGEST_PAUSE)) {
            List<Connection> connections = hub.links().stream()
                    .flatMap(link -> link.connections().stream())
                    .toList();
            // Each question queues behind the frames that are still on their way to that loop.
            List<Listener> listeners = hub.ask(connections, this::ask);
            if (!listeners.isEmpty() && listeners.stream().noneMatch(Listener::isBehind)) {
                return listeners.stream().anyMatch(Listener::isRover);
            }
            LockSupport.parkNanos(pause);
        }
        throw new InterruptedException();
    }

    private @Nullable Listener ask(Connection connection) {
        if (connection.link().name().equals(source) || !connection.wants(source)) {
            return null;
        }
        return new Listener(
                connection.isBehind(),
                connection.subscription(RoverConnection.class).isPresent());
    }
}
