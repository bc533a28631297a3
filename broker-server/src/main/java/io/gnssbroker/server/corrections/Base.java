package io.gnssbroker.server.corrections;

import io.gnssbroker.geo.Position;
import io.gnssbroker.relay.Intake;
import io.gnssbroker.relay.Relay;
import io.gnssbroker.server.convert.Conversion;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Feeds one source into the relay, whether or not a rover wants it yet, so that the first gets a fast start too. */
final class Base implements Attachment {
    private final Relay relay;
    private final Link link;
    private final Conversion conversion;
    private volatile @Nullable Intake intake;

    Base(Relay relay, Link link, Conversion conversion) {
        this.relay = relay;
        this.link = link;
        this.conversion = conversion;
    }

    @Nullable
    Intake intake() {
        return intake;
    }

    @Override
    public void start() {
        Intake acquired = relay.acquire(link.name());
        acquired.translateWith(conversion.translationsOf(link));
        intake = acquired;
    }

    @Override
    public void connected(Connection connection) {
        Intake started = Objects.requireNonNull(intake);
        started.connected(connection.id());
        connection.onFrames(started::accept);
        connection.onClose(() -> started.disconnected(connection.id()));
    }

    @Override
    public void relayed(Connection connection) {
        connected(connection);
    }

    @Override
    public void report(Report report) {
        Intake started = intake;
        if (started != null) {
            Position at = started.position();
            report.fact(
                    "base_position",
                    at == null ? null : Map.of("lat", at.latitude(), "lon", at.longitude(), "height", at.height()));
            report.gauge("base_live", "1 while the source delivers epochs of corrections", started.isLive() ? 1 : 0);
            report.counter(
                    "commands_refused", "Wrappers kept from rovers for holding a command", started.commandsRefused());
        }
    }

    @Override
    public void stop() {
        relay.release(Objects.requireNonNull(intake));
    }
}
