package io.gnssbroker.server.record;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.relay.Kind;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Transport;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@code file://} source. It reads and waits on a thread of its own. */
final class Replay implements Transport {
    private static final Logger LOG = LoggerFactory.getLogger(Replay.class);
    private static final double MAX = Double.POSITIVE_INFINITY;
    private static final int PIECE_BYTES = 16 * 1024;
    private static final long RETRY_MILLIS = 1000;
    private static final long STOP_MILLIS = 2000;

    private final Link link;
    private final Path path;
    private final Listeners listeners;
    private final double speed;
    private final boolean loop;
    private final Thread thread;
    private volatile boolean ended;
    private boolean repeating;

    Replay(Link link, Path path, Listeners listeners) {
        this.link = link;
        this.path = path;
        this.listeners = listeners;
        speed = link.settings().get("speed", Replay::speed).orElse(1.0);
        loop = link.settings().get("loop", Units::bool).orElse(false);
        thread = new Thread(this::run, "replay-" + link.name());
        thread.setDaemon(true);
    }

    private static double speed(String text) {
        if (text.equalsIgnoreCase("max")) {
            return MAX;
        }
        double factor = text.matches("[0-9]{1,6}(\\.[0-9]{1,3})?") ? Double.parseDouble(text) : 0;
        if (factor == 0) {
            throw new IllegalArgumentException("expected max or a factor such as 1, 0.5 or 10, not '" + text + "'");
        }
        return factor;
    }

    @Override
    public void start() {
        thread.start();
    }

    @Override
    public void stop() {
        thread.interrupt();
    }

    @Override
    public void stopped() {
        try {
            thread.join(STOP_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean awaitsSubscriber() {
        return speed == MAX && !ended && !link.connections().isEmpty();
    }

    @Override
    public void report(Report report) {
        report.fact("ended", ended);
    }

    private void run() {
        try {
            for (; !ended && link.isRunning(); repeating = true) {
                try (Playlist playlist =
                        new Playlist(path, InputStream.nullInputStream(), link.framing(), this::warn)) {
                    new Pass(playlist).play();
                    ended = !loop;
                } catch (IOException e) {
                    failed(e);
                    Thread.sleep(RETRY_MILLIS);
                }
            }
        } catch (InterruptedException | RejectedExecutionException e) {
            LOG.debug("{}: the replay was stopped", link.name());
        }
        if (ended) {
            LOG.info("{}: the replay has ended", link.name());
        }
    }

    private void warn(String warning) {
        if (!repeating) {
            LOG.warn("{}: {}", link.name(), warning);
        }
    }

    private void failed(IOException cause) {
        if (link.isRunning()) {
            link.failed(
                    "file-unreadable",
                    "Cannot replay: " + cause.getMessage() + ". Check the path, its permissions and what it holds.");
        }
    }

    /** Once through the recording. Each pass is a connection of its own, since to a rover it is a base that came back. */
    private final class Pass {
        private final Playlist playlist;
        private final DiskChannel channel = new DiskChannel();
        private final ByteArrayOutputStream piece = new ByteArrayOutputStream();
        private final Pace pace = new Pace(speed);
        private boolean begun;
        private boolean toRovers;
        private long start;
        private long due;
        private long skippedBytes;
        private long checksumFailures;

        Pass(Playlist playlist) {
            this.playlist = playlist;
        }

        void play() throws IOException, InterruptedException {
            try {
                playAll();
            } catch (IOException e) {
                // Starting over would send again what has been sent.
                ended = begun && !loop;
                throw e;
            } finally {
                if (begun) {
                    link.loop().submit(() -> channel.close()).await();
                }
            }
        }

        private void playAll() throws IOException, InterruptedException {
            List<Frame> frames = new ArrayList<>();
            for (boolean more = true; more; frames.clear()) {
                more = playlist.read(frame -> frames.add(frame.copy()));
                for (Frame frame : frames) {
                    add(frame);
                }
                if (begun && speed == MAX) {
                    deliver();
                }
            }
            String why = playlist.whyNoFrames();
            if (why != null) {
                throw new IOException(why);
            }
            deliver();
            if (loop) {
                sleepUntil(pace.end());
            }
        }

        private void add(Frame frame) throws InterruptedException {
            if (!begun) {
                begin();
            }
            long frameDue = speed == MAX ? 0 : pace.due(frame);
            if (frameDue > due) {
                deliver();
                due = frameDue;
                sleepUntil(due);
            }
            if (speed == MAX && piece.size() == 0) {
                toRovers = listeners.awaitReady();
            }
            piece.writeBytes(frame.bytes());
            // A correction that waits behind another for a slow rover grows old, and is dropped.
            if (piece.size() >= PIECE_BYTES || (toRovers && Kind.of(frame) != null)) {
                deliver();
            }
        }

        private void begin() throws InterruptedException {
            link.recovered();
            link.loop()
                    .submit(() -> link.attach(channel.on(link.loop()), Peer.stream(path.toString())))
                    .sync();
            begun = true;
            start = System.nanoTime();
        }

        private void deliver() throws InterruptedException {
            if (Thread.interrupted() || !channel.isOpen()) {
                throw new InterruptedException();
            }
            link.traffic()
                    .damaged(playlist.skippedBytes() - skippedBytes, playlist.checksumFailures() - checksumFailures);
            skippedBytes = playlist.skippedBytes();
            checksumFailures = playlist.checksumFailures();
            if (piece.size() == 0) {
                return;
            }
            byte[] bytes = piece.toByteArray();
            piece.reset();
            link.loop()
                    .submit(() -> channel.play(Unpooled.wrappedBuffer(bytes)))
                    .sync();
            // Reading is paused while the other loops catch up.
            while (!channel.config().isAutoRead() && channel.isOpen()) {
                Thread.sleep(1);
            }
        }

        private void sleepUntil(long nanos) throws InterruptedException {
            TimeUnit.NANOSECONDS.sleep(nanos - (System.nanoTime() - start));
        }
    }
}
