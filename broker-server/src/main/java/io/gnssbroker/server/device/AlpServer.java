package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.device.ubx.AlpFile;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers a source's AID-ALPSRV requests from its {@code alp-file}. Owned by that source's loop. */
final class AlpServer implements Attachment {
    private static final Logger LOG = LoggerFactory.getLogger(AlpServer.class);
    private static final String FINDING = "alp-file-unreadable";

    /** Past this, a receiver asks faster than its line carries the answers; it asks again by itself. */
    private static final long MAX_BACKLOG = 64 * 1024;

    private static final long CHECK_SECONDS = 60;

    private final Link link;
    private final Path path;

    private final LongAdder answered = new LongAdder();
    private final AtomicBoolean refreshing = new AtomicBoolean();
    private AlpFile file;
    private @Nullable ScheduledFuture<?> timer;

    /** Reads the file now, and again each minute for as long as the link runs. */
    AlpServer(Link link, Path path) {
        this.link = link;
        this.path = path;

        try {
            file = read();
        } catch (IOException e) {
            throw link.settings().error("alp-file", String.valueOf(e.getMessage()));
        }
    }

    private AlpFile read() throws IOException {
        return new AlpFile(LocalFiles.readAlmanacPlus(path));
    }

    @Override
    public void start() {
        timer = link.loop().scheduleWithFixedDelay(this::refresh, CHECK_SECONDS, CHECK_SECONDS, TimeUnit.SECONDS);
    }

    /** Reads the file again, unless a stalled disk still holds the last reading. Any thread may call it. */
    void refresh() {
        if (!refreshing.compareAndSet(false, true)) {
            return;
        }
        Future<AlpFile> reading = link.hub().network().offLoop(link.loop(), this::read);
        reading.addListener(done -> {
            if (done.isSuccess()) {
                AlpFile next = file.succeededBy(reading.getNow());
                if (next != file) {
                    LOG.info("{}: serving the new {}", link.name(), path);
                }
                file = next;
                link.findings().clear(FINDING);
            } else {
                link.findings()
                        .raise(
                                FINDING,
                                "The last good copy is served: " + done.cause().getMessage() + ".");
            }
            refreshing.set(false);
        });
    }

    @Override
    public void connected(Connection connection) {
        connection.onFrames(batch -> {
            for (Frame frame : batch.frames()) {
                Frame reply = file.answer(frame);
                if (reply != null && connection.backlog() > MAX_BACKLOG) {
                    link.traffic().dropped(1);
                } else if (reply != null) {
                    Init.write(connection, List.of(reply));
                    answered.increment();
                }
            }
        });
    }

    @Override
    public void report(Report report) {
        report.counter("alp_requests_answered", "AlmanacPlus requests answered from alp-file", answered);
    }

    @Override
    public void stop() {
        if (timer != null) {
            timer.cancel(false);
        }
    }
}
