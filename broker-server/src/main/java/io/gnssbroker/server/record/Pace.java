package io.gnssbroker.server.record;

import io.gnssbroker.frame.Frame;
import java.util.concurrent.TimeUnit;

/** Says when each frame of one pass through a recording is due. It belongs to one thread. */
final class Pace {
    /** What tells no time goes at the rate of a port at 115200 baud. */
    private static final long UNTIMED_BYTES_PER_SECOND = 11_520;

    /** More than any epoch holds, so the stream has stopped telling the time. */
    private static final int LONGEST_EPOCH_BYTES = 64 * 1024;

    /** A camera's picture did not come through such a port. */
    private static final int LONGEST_FRAME_BYTES = 1400;

    private static final long UNTIMED_STEP_MILLIS = 50;
    private static final long USUAL_EPOCH_MILLIS = 1000;

    private final StreamClock clock = new StreamClock();
    private final double speed;
    private long epochBytes;
    private long untimedBytes;

    Pace(double speed) {
        this.speed = speed;
    }

    /** Returns the nanoseconds from the start of the pass to this, the next frame. */
    long due(Frame frame) {
        long before = clock.elapsed();
        clock.accept(frame);
        int length = Math.min(frame.length(), LONGEST_FRAME_BYTES);
        epochBytes = clock.elapsed() == before ? epochBytes + length : 0;
        long due = after(0);
        untimedBytes += !clock.hasTime() || epochBytes > LONGEST_EPOCH_BYTES ? length : 0;
        return due;
    }

    /** Returns when the next pass is due: one epoch after the last frame. */
    long end() {
        return after(clock.step() > 0 ? clock.step() : USUAL_EPOCH_MILLIS);
    }

    private long after(long millis) {
        long untimed = untimedBytes * 1000 / UNTIMED_BYTES_PER_SECOND / UNTIMED_STEP_MILLIS * UNTIMED_STEP_MILLIS;
        return (long) (TimeUnit.MILLISECONDS.toNanos(clock.elapsed() + untimed + millis) / speed);
    }
}
