package io.gnssbroker.server.cluster;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Sends its position once, then five epochs a second, each in two writes. Its time of week is the test's clock. */
final class LiveBase implements AutoCloseable {
    static final int FRAMES = 3;

    private static final long START = System.nanoTime();

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final TcpPeer link;
    private final int station;
    private List<Frame> rest = List.of();

    LiveBase(TcpPeer link, int station, Position at) throws IOException {
        this.link = link;
        this.station = station;
        link.send(Samples.rtcmPosition(station, at));
        timer.scheduleWithFixedDelay(this::write, 0, 100, TimeUnit.MILLISECONDS);
    }

    static int now() {
        return (int) TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - START);
    }

    private void write() {
        List<Frame> due = rest;
        rest = List.of();
        if (due.isEmpty()) {
            List<Frame> epoch = Samples.rtcmEpoch(station, now(), FRAMES);
            due = epoch.subList(0, 1);
            rest = epoch.subList(1, FRAMES);
        }
        try {
            link.send(due);
        } catch (IOException brokerGone) {
            timer.shutdown();
        }
    }

    @Override
    public void close() throws IOException {
        timer.shutdownNow();
        link.close();
    }
}
