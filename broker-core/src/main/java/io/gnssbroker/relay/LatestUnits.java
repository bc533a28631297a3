package io.gnssbroker.relay;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Messages that wait for room on a link, however long that takes, until newer ones on the same subject replace them.
 * Subjects take turns, and a unit that has begun to go out is finished. Owned by its rover's thread.
 */
final class LatestUnits {
    /** Room for an ephemeris and an almanac of every satellite. Beyond it the subject longest waiting is dropped. */
    private static final int MAX_SUBJECTS = 1024;

    private static final class Subject {
        /** The rest of a unit that has begun. */
        Queue<Correction> begun = new ArrayDeque<>(1);

        Queue<Correction> latest = new ArrayDeque<>(1);
    }

    private final Map<Long, Subject> subjects = new LinkedHashMap<>();

    /** Adds a message, and returns how many it displaced. */
    int put(Correction message) {
        Subject subject = subjects.computeIfAbsent(message.subject(), s -> new Subject());
        int displaced = 0;
        if (message.opens()) {
            displaced = subject.latest.size();
            subject.latest.clear();
        }
        (message.opens() || !subject.latest.isEmpty() ? subject.latest : subject.begun).add(message);
        if (subjects.size() > MAX_SUBJECTS) {
            Iterator<Subject> oldest = subjects.values().iterator();
            Subject dropped = oldest.next();
            oldest.remove();
            displaced += dropped.begun.size() + dropped.latest.size();
        }
        return displaced;
    }

    /** Like {@link #put}, but the message goes behind all others, as an old base's must not follow the new one's. */
    int putLast(Correction message) {
        int displaced = put(message);
        subjects.put(message.subject(), subjects.remove(message.subject()));
        return displaced;
    }

    boolean holds(long subject) {
        return subjects.containsKey(subject);
    }

    boolean isEmpty() {
        return subjects.isEmpty();
    }

    @Nullable
    Correction poll() {
        if (subjects.isEmpty()) {
            return null;
        }
        Subject subject = subjects.values().iterator().next();
        if (subject.begun.isEmpty()) {
            Queue<Correction> empty = subject.begun;
            subject.begun = subject.latest;
            subject.latest = empty;
        }
        Correction message = subject.begun.remove();
        if (subject.begun.isEmpty()) {
            subjects.remove(message.subject());
            if (!subject.latest.isEmpty()) {
                subjects.put(message.subject(), subject);
            }
        }
        return message;
    }
}
