package io.gnssbroker.server.watch;

import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Traffic;
import io.netty.util.concurrent.ScheduledFuture;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Judges what one source delivers, once a second. It belongs to that source's loop. */
final class SourceWatch implements Attachment {
    private static final long PERIOD_MILLIS = 1000;

    private final Link link;
    private final Supplier<Demand> demand;
    private final Verdicts verdicts;
    private final Stations stations = new Stations();
    private final BaseCheck base;
    private final boolean isRover;
    private final boolean isReplay;
    private @Nullable ScheduledFuture<?> timer;

    SourceWatch(Link link, Supplier<Demand> demand) {
        this.link = link;
        this.demand = demand;
        verdicts = new Verdicts(link);
        base = new BaseCheck(stations, link.settings().has("position"));
        isRover = link.settings().has("corrections");
        isReplay = link.config().url().scheme().equals("file");
    }

    @Override
    public void start() {
        // Read only now, so that it stays an unknown key of the links that have no time-out.
        Duration timeout = link.settings().get("timeout", Units::durationOrOff).orElse(Duration.ZERO);
        LineCheck line = new LineCheck(counts(), Math.max(LineCheck.USUAL_PATIENCE, timeout.toNanos()));
        // Spread out, so that a thousand sources do not hold up their loop all at once.
        long delay = ThreadLocalRandom.current().nextLong(PERIOD_MILLIS);
        timer = link.loop().scheduleWithFixedDelay(() -> judge(line), delay, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void connected(Connection connection) {
        Stations.Input input = stations.connect();
        connection.onFrames(batch -> {
            for (int i = 0; i < batch.frames().size(); i++) {
                input.accept(batch.frames().get(i), batch.nanos());
            }
        });
        connection.onClose(input::close);
    }

    @Override
    public void stop() {
        if (timer != null) {
            timer.cancel(false);
        }
    }

    private void judge(LineCheck line) {
        Map<Code, String> found = new EnumMap<>(Code.class);
        LineCheck.Counts counts = counts();
        if (link.state() == Link.State.DOWN || link.isElsewhere()) {
            line.restart(counts);
        } else {
            line.judge(
                    counts, !link.connections().isEmpty() || !link.transport().listens(), found);
        }
        Demand wanted = demand.get();
        if (isReplay || (isRover && !wanted.named())) {
            found.remove(Code.SILENT);
        }
        if (!isRover || wanted.named()) {
            base.judge(wanted, counts.nanos(), found);
        }
        verdicts.show(found);
    }

    private LineCheck.Counts counts() {
        Traffic traffic = link.traffic();
        return new LineCheck.Counts(
                System.nanoTime(), traffic.bytesReceived(), traffic.framesReceived(), traffic.checksumFailures());
    }
}
