package io.gnssbroker.server.device.talk;

import io.gnssbroker.frame.Frame;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The way to one receiver. One thread sends and receives; any other may report what arrives. All its frames are on the
 * heap, and need no release.
 */
public abstract class Line implements AutoCloseable {
    /** The stream goes on while nobody listens, as during a prompt. Past this many, the oldest frames go. */
    private static final int MAX_WAITING_FRAMES = 2048;

    private final Deque<Frame> waiting = new ArrayDeque<>();
    private @Nullable String loss;

    /** Sends whole frames, in order. */
    public abstract void send(List<Frame> frames) throws IOException;

    /** Gives the receiver up, once all that was sent is on its way. */
    @Override
    public abstract void close();

    /** Queues copies of borrowed frames. */
    protected final synchronized void arrived(List<Frame> frames) {
        for (Frame frame : frames) {
            if (waiting.size() == MAX_WAITING_FRAMES) {
                waiting.remove();
            }
            waiting.add(frame.copy());
        }
        notifyAll();
    }

    /** Reports that nothing more will arrive. The first reason counts. */
    protected final synchronized void broke(String reason) {
        loss = loss == null ? reason : loss;
        notifyAll();
    }

    /** Returns the reason that {@link #broke} was first given. */
    protected final synchronized String loss() {
        return String.valueOf(loss);
    }

    /** Returns the next frame, or null if none comes by a time on the scale of {@link System#nanoTime}. */
    final synchronized @Nullable Frame receive(long deadline) throws IOException {
        try {
            for (long left; (left = deadline - System.nanoTime()) > 0; ) {
                if (!waiting.isEmpty()) {
                    return waiting.remove();
                } else if (loss != null) {
                    throw new DeviceException(DeviceException.Kind.GONE, loss);
                }
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
            return null;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }

    final synchronized void forget() {
        waiting.clear();
    }
}
