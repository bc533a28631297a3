package io.gnssbroker.server.record;

import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Transport;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@code file://} output. The link's loop only queues copies; a thread of its own is all that touches the disk. */
final class Recorder implements Transport, Connection.Subscription {
    private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);
    private static final long USUAL_MAX_QUEUED = 8L << 20;

    /** About what a queued piece takes beyond its bytes. */
    private static final int PIECE_OVERHEAD = 96;

    /** Frames reach the kernel this often, and from there they survive the death of the process. */
    private static final long FLUSH_PERIOD = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long RETRY_PERIOD = TimeUnit.SECONDS.toNanos(1);
    private static final long STALL = TimeUnit.SECONDS.toNanos(10);
    private static final long CALM = TimeUnit.SECONDS.toNanos(5);
    private static final long STOP_MILLIS = 3000;
    private static final Piece STOP = new Piece("", Instant.EPOCH, new byte[0], 0);

    @SuppressWarnings("ArrayRecordComponent") // Never shared, and compared only with STOP.
    private record Piece(String source, Instant time, byte[] frames, int count) {
        long weight() {
            return (long) frames.length + PIECE_OVERHEAD;
        }
    }

    private final Link link;
    private final Path folder;
    private final Archive archive;
    private final long maxQueued;
    private final BlockingQueue<Piece> queue = new LinkedBlockingQueue<>();
    private final AtomicLong queued = new AtomicLong();
    private final Thread thread;
    private volatile long lastTurn;
    private volatile long lastTrouble;
    private volatile long size;
    private volatile double free = Double.NaN;

    /** Owned by the thread. */
    private boolean working;

    Recorder(Link link, Path folder) {
        this(link, folder, Archive.Disk.REAL);
    }

    Recorder(Link link, Path folder, Archive.Disk disk) {
        this.link = link;
        this.folder = folder;
        Policy policy = Policy.read(link.settings());
        boolean json = link.settings().text("format").orElse("").equalsIgnoreCase("json");
        String extension = (json ? "jsonl" : "bin") + (policy.gzip() ? ".gz" : "");
        archive = new Archive(new Layout(folder, link.name(), extension), policy, disk, link.traffic()::dropped);
        maxQueued = link.settings().get("max-backlog", Units::size).orElse(USUAL_MAX_QUEUED);
        thread = new Thread(this::run, "record-" + link.name());
        thread.setDaemon(true);
    }

    @Override
    public void start() {
        lastTurn = System.nanoTime();
        lastTrouble = lastTurn - CALM;
        thread.start();
        // Sources start next, and their first frames belong in the recording.
        link.loop()
                .submit(() -> link.attach(
                                new DiskChannel().on(link.loop()), Peer.line(folder.toString(), this::offer, 0))
                        .subscribed(this))
                .syncUninterruptibly();
    }

    @Override
    public void stop() {}

    @Override
    public void stopped() {
        queue.add(STOP);
        try {
            thread.join(STOP_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (thread.isAlive()) {
            LOG.warn("{}: the disk has not taken the last frames", link.name());
        }
    }

    @Override
    public void report(Report report) {
        report.gauge("recorded_bytes", "Size of all the files that a recorder keeps", size);
        report.gauge("disk_free_bytes", "Space left on a recorder's disk", free);
    }

    @Override
    public boolean wants(String source) {
        return false;
    }

    @Override
    public boolean isBehind() {
        return queued.get() > maxQueued / 4;
    }

    @Override
    public void describe(Map<String, @Nullable Object> entry) {
        entry.put("backlog_bytes", queued.get());
    }

    private void offer(Channel channel, Parcel parcel) {
        byte[] frames =
                ByteBufUtil.getBytes(parcel.content(), 0, parcel.content().writerIndex());
        Piece piece = new Piece(parcel.source(), Instant.now(), frames, parcel.frameCount());
        long waiting = queued.get();
        boolean fits = waiting == 0 || waiting + piece.weight() <= maxQueued;
        if (fits) {
            queued.addAndGet(piece.weight());
            queue.add(piece);
        } else {
            link.traffic().dropped(piece.count);
        }
        long now = System.nanoTime();
        if (!fits || now - lastTurn > STALL) {
            lastTrouble = now;
            link.findings()
                    .raise(
                            "disk-too-slow",
                            "The disk of " + folder + " does not keep up, and what does not fit in 'max-backlog' is"
                                    + " not recorded. Check the card or network share, or record fewer topics.");
        }
    }

    private void run() {
        try (archive) {
            boolean more = true;
            while (more) {
                more = turn();
                size = archive.size();
                free = Files.isDirectory(folder) ? (double) folder.toFile().getUsableSpace() : Double.NaN;
                if (System.nanoTime() - lastTrouble >= CALM) {
                    link.findings().clear("disk-too-slow");
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Takes frames for one period and writes them. Returns false when the link has stopped. */
    private boolean turn() throws InterruptedException {
        if (!working) {
            working = succeeds(() -> archive.probe(Instant.now()));
            if (working) {
                link.recovered();
            }
        }
        long deadline = System.nanoTime() + (working ? FLUSH_PERIOD : RETRY_PERIOD);
        Piece piece = null;
        for (long left = 1; left > 0; left = deadline - lastTurn) {
            piece = queue.poll(left, TimeUnit.NANOSECONDS);
            lastTurn = System.nanoTime();
            if (STOP.equals(piece)) {
                break;
            } else if (piece != null) {
                take(piece);
            }
        }
        working = working && succeeds(() -> archive.flush(Instant.now()));
        return !STOP.equals(piece);
    }

    private void take(Piece piece) {
        if (working) {
            working = succeeds(() -> archive.add(piece.source, piece.time, piece.frames, piece.count));
        } else {
            link.traffic().dropped(piece.count);
        }
        queued.addAndGet(-piece.weight());
    }

    private interface Step {
        void run() throws IOException;
    }

    private boolean succeeds(Step step) {
        try {
            step.run();
            return true;
        } catch (IOException e) {
            archive.close();
            String cause = DiskFaults.explain(e);
            if (e instanceof Archive.FullException || cause.contains("No space left") || cause.contains("quota")) {
                link.failed(
                        "disk-full",
                        "The disk of " + folder + " is full (" + cause + "), so nothing is recorded. Free some space,"
                                + " or set 'keep' or 'max-size'; recording resumes by itself.");
            } else {
                link.failed(
                        "disk-failed",
                        "Cannot record into " + folder + ": " + cause + ". Check that the disk is mounted, healthy"
                                + " and writable by the broker's user; recording resumes by itself.");
            }
            return false;
        }
    }
}
