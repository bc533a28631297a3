package io.gnssbroker.relay;

import io.gnssbroker.geo.Position;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The latest of each message that a new rover needs first. Owned by its source's thread. */
final class StationCache {
    private static final int MAX_MESSAGES = 128;

    /** Metres. Less is rounding, such as between a base's ECEF and LLH messages. */
    private static final double MOVED = 0.05;

    private final Map<Long, Correction> bySubject = new LinkedHashMap<>();
    private @Nullable Position position;
    private @Nullable List<Correction> messages;

    void put(Correction message) {
        if (message.kind() == Kind.POSITION) {
            Position stated = Headers.position(message.frame());
            if (position != null && (stated == null || stated.distanceTo(position) > MOVED)) {
                removeIf(each -> each.kind().belongsToBase());
            }
            position = stated;
        }
        bySubject.remove(message.subject());
        bySubject.put(message.subject(), message);
        if (bySubject.size() > MAX_MESSAGES) {
            bySubject.remove(bySubject.keySet().iterator().next());
        }
        messages = null;
    }

    void removeIf(Predicate<Correction> outdated) {
        bySubject.values().removeIf(outdated);
        if (bySubject.values().stream().noneMatch(each -> each.kind() == Kind.POSITION)) {
            position = null;
        }
        messages = null;
    }

    boolean holds(Predicate<Correction> wanted) {
        return bySubject.values().stream().anyMatch(wanted);
    }

    /** Returns an immutable list, position first. */
    List<Correction> messages() {
        if (messages == null) {
            messages = bySubject.values().stream()
                    .sorted(Comparator.comparing(Correction::kind))
                    .toList();
        }
        return messages;
    }

    @Nullable
    Position position() {
        return position;
    }
}
