package io.gnssbroker.server.device.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.device.SessionLine;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Line;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.log.Logging;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A private broker whose one source is the target, so that every scheme and link key works as in a config. */
final class DirectLink implements AutoCloseable {
    private static final String NAME = "device";

    /** Long enough to try every rate of {@code baud=auto}. */
    private static final Duration OPENING = Duration.ofSeconds(16);

    private static final long POLL_NANOS = Duration.ofMillis(10).toNanos();

    private final Logger log = (Logger) LoggerFactory.getLogger("io.gnssbroker");
    private final @Nullable Level usualLevel = log.getLevel();
    private final Broker broker;

    DirectLink(String url) {
        // A receiver that only answers is silent between questions, which must not close its link.
        boolean watched = url.matches("(?i)(serial|tcp)://.*") && !url.matches(".*[?&]timeout=.*");
        String source = NAME + "=" + url + (!watched ? "" : url.contains("?") ? "&timeout=off" : "?timeout=off");
        Logging.beQuiet();
        broker = new Broker(
                () -> Config.read(new Config.Flags(null, List.of(source), List.of(), "off"), System.getenv()));
    }

    /** Opens the link, and returns once the receiver is connected. */
    Line open() throws IOException {
        broker.start();
        Link link = broker.hub().source(NAME).orElseThrow();
        long deadline = System.nanoTime() + OPENING.toNanos();
        while (true) {
            // Before the attempt, so that its error is sure to quote the finding.
            Set<String> findings = link.findings().current().keySet();
            boolean down = !findings.isEmpty() && link.state() == Link.State.DOWN;
            try {
                return SessionLine.to(link, "the command line");
            } catch (DeviceException e) {
                if (findings.contains("port-busy")) {
                    throw new IOException(
                            e.getMessage() + " If a broker holds it, give its source's name as TARGET.", e);
                } else if (down || System.nanoTime() - deadline > 0) {
                    throw e;
                }
                LockSupport.parkNanos(POLL_NANOS);
            }
        }
    }

    @Override
    public void close() {
        broker.close();
        log.setLevel(usualLevel);
    }
}
