package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Recognises frames that a source has just delivered already, which is what a loop does. Owned by its thread. */
final class RecentFrames {
    private static final long MEMORY = TimeUnit.SECONDS.toNanos(5);
    private static final int MAX_FRAMES = 8192;

    /** Further back than this on one connection, the same bytes are a recording played again. */
    private static final int REPEAT_DISTANCE = 128;

    enum Novelty {
        NEW,
        /** Came by the same connection a moment ago. */
        REPEATED,
        /** Came by another connection first. */
        SECOND_HAND
    }

    private record Seen(long connection, long newestConnection, long nanos, long count) {}

    private final Map<Long, Seen> seen = new LinkedHashMap<>();
    private long newestConnection;
    private long count;

    void connected(long connection) {
        newestConnection = Math.max(newestConnection, connection);
    }

    Novelty judge(Frame frame, long connection, long now) {
        for (Iterator<Seen> oldest = seen.values().iterator(); oldest.hasNext(); oldest.remove()) {
            if (now - oldest.next().nanos <= MEMORY && seen.size() < MAX_FRAMES) {
                break;
            }
        }
        Long fingerprint = Headers.fingerprint(frame);
        Seen earlier = seen.get(fingerprint);
        // A connection made after the frame passed is a base that came back, not a way round.
        if (earlier != null && earlier.connection != connection && connection <= earlier.newestConnection) {
            return Novelty.SECOND_HAND;
        }
        seen.remove(fingerprint);
        seen.put(fingerprint, new Seen(connection, newestConnection, now, ++count));
        boolean repeated =
                earlier != null && earlier.connection == connection && count - earlier.count <= REPEAT_DISTANCE;
        return repeated ? Novelty.REPEATED : Novelty.NEW;
    }
}
