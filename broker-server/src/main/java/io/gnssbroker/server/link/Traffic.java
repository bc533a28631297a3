package io.gnssbroker.server.link;

import java.util.concurrent.atomic.LongAdder;

/** The counters of one link, over all its connections. Safe for any thread. */
public final class Traffic {
    final LongAdder bytesReceived = new LongAdder();
    final LongAdder framesReceived = new LongAdder();
    final LongAdder bytesSkipped = new LongAdder();
    final LongAdder checksumFailures = new LongAdder();
    final LongAdder bytesSent = new LongAdder();
    final LongAdder framesSent = new LongAdder();
    final LongAdder framesDropped = new LongAdder();
    final LongAdder connectionsOpened = new LongAdder();
    final LongAdder connectionsRefused = new LongAdder();
    final LongAdder slowClientsClosed = new LongAdder();

    public long bytesReceived() {
        return bytesReceived.sum();
    }

    public long framesReceived() {
        return framesReceived.sum();
    }

    public long bytesSkipped() {
        return bytesSkipped.sum();
    }

    public long checksumFailures() {
        return checksumFailures.sum();
    }

    public long framesDropped() {
        return framesDropped.sum();
    }

    /** Counts whole frames that the link had no room for. */
    public void dropped(long frames) {
        framesDropped.add(frames);
    }

    /** Counts damage that a transport has already cut out of what it delivers. */
    public void damaged(long bytes, long failures) {
        bytesReceived.add(bytes);
        bytesSkipped.add(bytes);
        checksumFailures.add(failures);
    }

    /** Counts a client that was turned away. */
    public void refused() {
        connectionsRefused.increment();
    }

    void report(Report report, boolean isSource) {
        report.counter("bytes_received", "Bytes read from the link", bytesReceived);
        if (isSource) {
            report.counter("frames_received", "Valid frames read from the link", framesReceived);
            report.counter("bytes_skipped", "Bytes that belonged to no valid frame", bytesSkipped);
            report.counter("checksum_failures", "Plausible headers followed by a wrong checksum", checksumFailures);
        }
        report.counter("bytes_sent", "Bytes of frames written to the link", bytesSent);
        report.counter("frames_sent", "Frames written to the link, once for each client", framesSent);
        report.counter("frames_dropped", "Whole frames that the link had no room for", framesDropped);
        report.counter("connections_opened", "Connections made, or times the port was opened", connectionsOpened);
        report.counter("connections_refused", "Clients turned away", connectionsRefused);
        report.counter("slow_clients_closed", "Clients closed for falling too far behind", slowClientsClosed);
    }
}
