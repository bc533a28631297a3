package io.gnssbroker.server.device;

import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A source's one seat for a controller, and what the broker itself sends to its receivers. Safe for any thread. */
final class Desk implements Attachment {
    /** Stands for the id of a source's only connection. */
    static final long THE_ONLY = -1;

    final LongAdder framesSent = new LongAdder();

    private final Link link;
    private final Duration idleLimit;
    private final List<Attachment> duties;
    private final Set<Connection> receivers = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Session session;

    /** A controller that has sent nothing for {@code idleLimit} loses its seat to the next who asks. */
    Desk(Link link, Duration idleLimit, List<Attachment> duties) {
        this.link = link;
        this.idleLimit = idleLimit;
        this.duties = duties;
    }

    @Override
    public void start() {
        duties.forEach(Attachment::start);
    }

    @Override
    public void connected(Connection connection) {
        connection.onFrames(batch -> {
            Session current = session;
            if (current != null && current.receiver == connection) {
                current.listener.heard(batch.frames());
            }
        });
        connection.onClose(() -> disconnected(connection));
        duties.forEach(duty -> duty.connected(connection));
        receivers.add(connection);
    }

    private synchronized void disconnected(Connection connection) {
        receivers.remove(connection);
        Session current = session;
        if (current != null && current.receiver == connection) {
            current.lose("the link to the receiver has closed: "
                    + Objects.requireNonNullElse(connection.closeReason(), "it hung up, or was stopped"));
        }
    }

    /** Seats a controller at the connection with this id, or at {@link #THE_ONLY}. */
    synchronized Session open(String who, long connection, Session.Listener listener) throws DeviceException {
        Session current = session;
        if (current != null && current.nanosUnused() < idleLimit.toNanos()) {
            throw new DeviceException(
                    DeviceException.Kind.BUSY,
                    link.name() + " is controlled by " + current.who
                            + "; try again once that has ended, or has been idle for " + idleLimit.toSeconds() + " s");
        }
        Connection receiver = receiver(connection);
        if (current != null) {
            current.lose("it was idle, and " + who + " has taken over");
        }
        Session opened = new Session(this, receiver, who, listener);
        session = opened;
        return opened;
    }

    private Connection receiver(long id) throws DeviceException {
        List<Connection> candidates = receivers().stream()
                .filter(each -> id == THE_ONLY || each.id() == id)
                .toList();
        if (candidates.size() > 1) {
            // A reset must not go to whichever comes first.
            throw new DeviceException(
                    DeviceException.Kind.BUSY,
                    link.name() + " has several receivers; choose a connection: "
                            + candidates.stream()
                                    .limit(20)
                                    .map(each -> each.id() + " (" + each.peer().name() + ")")
                                    .collect(Collectors.joining(", ")));
        } else if (candidates.isEmpty()) {
            String findings = String.join(" ", link.findings().current().values());
            throw new DeviceException(
                    DeviceException.Kind.GONE,
                    id != THE_ONLY
                            ? link.name() + " has no connection " + id
                            : ("the receiver is not connected. " + findings).strip());
        }
        return candidates.get(0);
    }

    <T extends Attachment> Optional<T> duty(Class<T> type) {
        return duties.stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    List<Connection> receivers() {
        return receivers.stream().sorted(Comparator.comparing(Connection::id)).toList();
    }

    /** Returns whether this session had the seat. */
    synchronized boolean vacate(Session leaving) {
        boolean seated = session == leaving;
        if (seated) {
            session = null;
        }
        return seated;
    }

    @Nullable
    String controller() {
        Session current = session;
        return current == null ? null : current.who;
    }

    @Override
    public void report(Report report) {
        report.gauge("controlled", "1 while a controller holds the receiver", session == null ? 0 : 1);
        report.counter("control_frames_sent", "Frames that controllers have sent to the receiver", framesSent);
        duties.forEach(duty -> duty.report(report));
    }

    @Override
    public void stop() {
        duties.forEach(Attachment::stop);
    }
}
