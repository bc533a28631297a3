package io.gnssbroker.relay;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * What one rover's link has not taken yet. While the link keeps up this is a plain queue. When it does not, messages
 * that reach the front too late are dropped or set aside, each according to its kind. Owned by its rover's thread.
 */
final class Backlog {
    /** Two seconds of a stream a hundred times as fast as any receiver's. Beyond it the oldest count as too late. */
    private static final int MAX_QUEUED = 16_384;

    /** Ephemerides and SSR get one byte in this many, however far behind the epochs are. */
    private static final int SPARE_SHARE = 10;

    private final long maxAge;
    private final Losses losses;
    private final Queue<Correction> queue = new ArrayDeque<>();

    /** The rest of epochs that had begun when the link stalled. */
    private final Queue<Correction> unfinished = new ArrayDeque<>(1);

    private final LatestUnits stations = new LatestUnits();
    private final LatestUnits spare = new LatestUnits();
    private int epochsQueued;
    private long spareCredit;

    /** The lanes whose current epoch has been dropped. */
    private long dropping;

    interface Losses {
        void dropped(int epochs, int frames);
    }

    Backlog(long maxAge, Losses losses) {
        this.maxAge = maxAge;
        this.losses = losses;
    }

    boolean isEmpty() {
        return queue.isEmpty() && unfinished.isEmpty() && stations.isEmpty() && spare.isEmpty();
    }

    /** Returns whether it holds nothing, and remembers nothing that matters. */
    boolean isSpent() {
        return dropping == 0 && isEmpty();
    }

    /** Returns true, and takes note, if a whole dispatch may go straight to the link. */
    boolean letsPast(Dispatch dispatch) {
        if (!isEmpty() || (dropping & dispatch.continued) != 0) {
            return false;
        }
        dropping &= ~dispatch.opened;
        return true;
    }

    void add(Correction correction) {
        queue.add(correction);
        epochsQueued += correction.opensEpoch() ? 1 : 0;
    }

    /** Returns what should start to go out at this time, or null. */
    @Nullable
    Correction poll(long now) {
        expire(now);
        Correction head = queue.peek();
        Correction next = unfinished.isEmpty() ? stations.poll() : unfinished.remove();
        if (next == null && !spare.isEmpty() && (head == null || (head.opens() && spareCredit > 0))) {
            next = spare.poll();
            if (next != null && head != null) {
                spareCredit -= (long) (SPARE_SHARE - 1) * next.frame().length();
            }
            return next;
        }
        if (next == null && head != null) {
            removeHead();
            dropping &= head.opens() ? ~head.lane() : ~0;
            next = head;
        }
        if (next != null) {
            spareCredit = spare.isEmpty() ? 0 : spareCredit + next.frame().length();
        }
        return next;
    }

    /** Clears the front of the queue of whatever should not start to go out at this time. */
    void expire(long now) {
        for (Correction head = queue.peek(); head != null && setAside(head, now); head = queue.peek()) {
            removeHead();
        }
    }

    private boolean setAside(Correction head, long now) {
        long age = now - head.nanos();
        boolean late = age > maxAge || queue.size() > MAX_QUEUED;
        if (head.isObservation()) {
            return setAsideObservation(head, late);
        }
        if (head.kind() == Kind.EPHEMERIS || head.kind() == Kind.SSR) {
            late |= (age > maxAge / 2 && epochsQueued > 0) || spare.holds(head.subject());
            if (late) {
                losses.dropped(0, spare.put(head));
            }
        } else if (late) {
            losses.dropped(0, head.kind().isReplayed() ? stations.putLast(head) : 1);
        }
        return late;
    }

    private boolean setAsideObservation(Correction head, boolean late) {
        if (head.opens() ? late : (dropping & head.lane()) != 0) {
            dropping |= head.lane();
            losses.dropped(head.opens() ? 1 : 0, 1);
            return true;
        }
        if (late) {
            unfinished.add(head);
        }
        return late;
    }

    private void removeHead() {
        epochsQueued -= queue.remove().opensEpoch() ? 1 : 0;
    }
}
