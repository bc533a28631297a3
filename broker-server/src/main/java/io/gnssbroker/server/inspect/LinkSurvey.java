package io.gnssbroker.server.inspect;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.net.Sockets;
import io.gnssbroker.server.watch.Code;
import io.gnssbroker.server.watch.Demand;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Listens to a link for a while, through a broker of its own that has nothing else. */
final class LinkSurvey implements Feature {
    private static final Duration USUAL = Duration.ofSeconds(10);

    /** Many bases send their position only this often. */
    private static final Duration LONGEST = Duration.ofSeconds(31);

    private static final long POLL_MILLIS = 50;

    private final Config config;
    private final LinkConfig source;

    /** Belongs to the link's loop. */
    private final Survey survey;

    LinkSurvey(Config config, Demand demand) {
        this.config = config;
        source = config.links().get(0);
        survey = new Survey(demand, source.settings().keys().contains("position"));
    }

    @Override
    public Attachment attach(Link link) {
        return new Attachment() {
            @Override
            public void connected(Connection connection) {
                listenTo(connection);
            }
        };
    }

    private void listenTo(Connection connection) {
        Consumer<Frame> input = survey.connect(connection::onClose);
        connection.onFrames(batch -> {
            survey.advanceTo(batch.nanos());
            batch.frames().forEach(input);
        });
    }

    /** Listens for {@code duration} or, with null, until it has seen enough. A link that fails ends it early. */
    Survey.Summary run(@Nullable Duration duration, PrintWriter progress) throws IOException, InterruptedException {
        try (Broker broker = new Broker(() -> config)) {
            broker.hub().install(this);
            broker.start();
            Link link = broker.hub().link(source.name()).orElseThrow();
            SocketAddress bound = link.transport().boundAddress();
            progress.println(
                    bound == null
                            ? "Reading " + source.url() + " ..."
                            : "Listening on " + Sockets.text(bound) + " ...");
            progress.flush();

            long start = System.nanoTime();
            Duration spent = Duration.ZERO;
            while (link.state() != Link.State.DOWN && !isEnough(spent, duration, link)) {
                Thread.sleep(POLL_MILLIS);
                spent = Duration.ofNanos(System.nanoTime() - start);
            }
            double seconds = spent.isZero() ? Double.NaN : spent.toMillis() / 1000.0;
            return onLoop(link, () -> summary(link, seconds));
        }
    }

    private boolean isEnough(Duration spent, @Nullable Duration duration, Link link) throws InterruptedException {
        if (duration != null) {
            return spent.compareTo(duration) >= 0;
        }
        return spent.compareTo(LONGEST) >= 0 || (spent.compareTo(USUAL) >= 0 && !onLoop(link, survey::lacksSomething));
    }

    private Survey.Summary summary(Link link, double seconds) {
        Survey.Summary summary = survey.finish(
                source.url().toString(),
                seconds,
                link.traffic().framesReceived() == 0
                        ? link.traffic().bytesReceived()
                        : link.traffic().bytesSkipped(),
                link.traffic().checksumFailures(),
                !link.transport().listens() || !link.connections().isEmpty());
        if (link.state() == Link.State.DOWN) {
            // The cause, in place of the silence that follows from it.
            summary.findings().remove(Code.SILENT.id());
            summary.findings().putAll(link.findings().current());
        }
        return summary;
    }

    private static <T> T onLoop(Link link, Callable<T> task) throws InterruptedException {
        return link.loop().submit(task).sync().getNow();
    }
}
