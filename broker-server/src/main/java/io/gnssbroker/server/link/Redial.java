package io.gnssbroker.server.link;

import io.gnssbroker.server.config.Units;
import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.ScheduledFuture;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A transport with one channel that the broker opens itself, and opens again for ever: after a failure, a hang-up, or
 * a source's {@code timeout} with no valid frame. Everything but {@link #start} and {@link #stop} runs on the link's loop.
 */
public abstract class Redial implements Transport {
    private static final Logger LOG = LoggerFactory.getLogger(Redial.class);

    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);
    private static final long FIRST_PAUSE_MILLIS = 200;
    private static final long LONGEST_PAUSE_MILLIS = 1600;

    /** A link that opens and closes over and over is logged this rarely. */
    private static final long LOG_PERIOD = TimeUnit.MINUTES.toNanos(10);

    protected final Link link;

    private final Duration timeout;
    private @Nullable ScheduledFuture<?> timer;
    private int fruitless;
    private long lastLogged;
    private volatile boolean stopped;

    protected Redial(Link link) {
        this.link = link;
        // A rover may have nothing to say.
        Duration usual = link.settings().has("corrections") ? Duration.ZERO : DEFAULT_TIMEOUT;
        timeout = link.isSource()
                ? link.settings().get("timeout", Units::durationOrOff).orElse(usual)
                : Duration.ZERO;
    }

    /** Starts one attempt. The channel must be on the link's loop, with reading paused. */
    protected abstract Future<? extends Channel> open();

    /** Makes the open channel the link's connection. */
    protected abstract Connection attach(Channel channel);

    /** Tells the link, through {@link Link#failed}, why an attempt failed. */
    protected abstract void failed(Throwable cause);

    /** Returns the wait after this many attempts in a row, from 0, that brought no data. */
    protected Duration pause(int attempts) {
        long millis = Math.min(FIRST_PAUSE_MILLIS << Math.min(attempts, 16), LONGEST_PAUSE_MILLIS);
        return Duration.ofMillis(millis + ThreadLocalRandom.current().nextLong(millis / 4));
    }

    /** Returns how long a source may be without a valid frame; zero for ever. */
    protected Duration patience(Connection connection) {
        return timeout;
    }

    @Override
    public void start() {
        link.loop().execute(this::attempt);
    }

    @Override
    public void stop() {
        stopped = true;
        link.loop().execute(this::cancelTimer);
    }

    private void attempt() {
        if (stopped) {
            return;
        }
        Future<? extends Channel> opening = open();
        opening.addListener(done -> {
            if (done.isSuccess()) {
                opened(opening.getNow());
            } else if (!stopped) {
                failed(done.cause());
                retry();
            }
        });
    }

    private void opened(Channel channel) {
        link.recovered();
        long since = System.nanoTime();
        Connection connection = attach(channel);
        boolean logged = fruitless <= 1 || since - lastLogged > LOG_PERIOD;
        if (logged && !stopped) {
            lastLogged = since;
            LOG.info("{}: opened {}", link.name(), connection.peer().name());
        }
        connection.onClose(() -> {
            cancelTimer();
            boolean lasted = !link.isSource() && System.nanoTime() - since > DEFAULT_TIMEOUT.toNanos();
            boolean fruitful = lasted || (link.isSource() && connection.hasDeliveredFrames());
            fruitless = fruitful ? 0 : fruitless;
            if (!stopped && (logged || fruitful)) {
                String reason = connection.closeReason();
                LOG.warn(
                        "{}: reopening {}: {}",
                        link.name(),
                        connection.peer().name(),
                        reason != null ? reason : "it hung up");
            }
            retry();
        });
        watch(connection);
    }

    private void watch(Connection connection) {
        Duration patience = patience(connection);
        if (patience.isZero()) {
            return;
        }
        long left = patience.toNanos() - connection.nanosSinceFrame();
        if (left > 0) {
            // No longer than the plain time-out, as patience may shorten with the first frame.
            long wait = timeout.isZero() ? left : Math.min(left, timeout.toNanos());
            timer = link.loop().schedule(() -> watch(connection), wait, TimeUnit.NANOSECONDS);
        } else {
            connection.close("no valid frame for " + patience.toMillis() / 1000.0 + " s");
        }
    }

    private void retry() {
        if (!stopped) {
            timer = link.loop().schedule(this::attempt, pause(fruitless).toMillis(), TimeUnit.MILLISECONDS);
            fruitless = Math.min(fruitless + 1, 1000);
        }
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel(false);
        }
    }
}
