package io.gnssbroker.server.watch;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Tells silence, noise and damage apart by a source's counters, which run on across reopenings. It is shown them about
 * once a second, with the nanoseconds of any monotonic clock, and belongs to one thread.
 */
public final class LineCheck {
    /** Longer than the default {@code timeout}, so that reopening the link gets its chance first. */
    static final long USUAL_PATIENCE = TimeUnit.SECONDS.toNanos(15);

    /** The rest of a frame that has begun arrives well within this. */
    private static final long LEAST_NOISE = TimeUnit.SECONDS.toNanos(3);

    private static final long DAMAGE_WINDOW = TimeUnit.SECONDS.toNanos(20);
    private static final int LEAST_FAILURES = 5;
    private static final int FRAMES_PER_FAILURE = 50;

    /** A source's counters at one time. */
    public record Counts(long nanos, long bytes, long frames, long failures) {}

    private final long patience;

    /** Since the line last came alive, and for no more than the window. */
    private final Deque<Counts> history = new ArrayDeque<>();

    private Counts previous;
    private long lastFrame;
    private long lastByte;
    private long lastFailure;
    private long noiseSince;
    private boolean noisy;

    LineCheck(Counts start, long patience) {
        this.patience = patience;
        previous = start;
        restart(start);
    }

    /** Starts the wait anew, as when a port that was missing has been opened. */
    void restart(Counts now) {
        previous = now;
        lastFrame = now.nanos;
        lastByte = now.nanos;
        noisy = false;
        history.clear();
    }

    void judge(Counts counts, boolean connected, Map<Code, String> found) {
        long now = counts.nanos;
        follow(counts);
        if (now - lastFrame >= patience) {
            if (noisy && lastByte - noiseSince >= LEAST_NOISE) {
                found.put(Code.NOISE, noise());
            } else {
                found.put(Code.SILENT, silence(connected));
            }
        } else if (!history.isEmpty() && now - lastFailure <= Cadence.RECENT) {
            Counts from = history.getFirst();
            judgeDamage(counts.frames - from.frames, counts.failures - from.failures, found);
        }
    }

    private void follow(Counts counts) {
        long now = counts.nanos;
        if (counts.frames != previous.frames) {
            lastFrame = now;
            noisy = false;
        } else if (counts.bytes != previous.bytes) {
            noiseSince = noisy ? noiseSince : now;
            noisy = true;
        }
        lastByte = counts.bytes != previous.bytes ? now : lastByte;
        lastFailure = counts.failures != previous.failures ? now : lastFailure;
        noisy &= now - lastByte <= Cadence.RECENT;
        previous = counts;

        // The failures of a time with no frames at all are noise, and say nothing of the line once it works.
        if (now - lastFrame > Cadence.RECENT) {
            history.clear();
        } else {
            history.addLast(counts);
            history.removeIf(old -> now - old.nanos > DAMAGE_WINDOW);
        }
    }

    /** Adds what is wrong with a stream that has ended, by its totals. */
    public static void judgeWhole(Counts totals, boolean connected, Map<Code, String> found) {
        if (totals.bytes == 0) {
            found.put(Code.SILENT, silence(connected));
        } else if (totals.frames == 0) {
            found.put(Code.NOISE, noise());
        } else {
            judgeDamage(totals.frames, totals.failures, found);
        }
    }

    private static void judgeDamage(long frames, long failures, Map<Code, String> found) {
        if (frames > 0 && failures >= LEAST_FAILURES && failures * FRAMES_PER_FAILURE >= frames + failures) {
            found.put(
                    Code.CHECKSUM_FAILURES,
                    "About " + Math.round(100.0 * failures / (frames + failures)) + " % of the frames fail their"
                            + " checksum. Check the cable or radio, that no other program reads the port, and that the"
                            + " baud rate is high enough for what the receiver sends.");
        }
    }

    private static String silence(boolean connected) {
        return connected
                ? "The link is open, but nothing arrives. Check that the receiver has power, is wired to this port and"
                        + " is set to send on it."
                : "Nothing is connected to this source. Check that the receiver is on, and sends to this host and"
                        + " port.";
    }

    private static String noise() {
        return "Bytes arrive, but none of them form a valid frame. Check the baud rate; for a protocol that the broker"
                + " does not know, set 'protocols: raw'.";
    }
}
