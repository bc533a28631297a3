package io.gnssbroker.nav;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the UBX and NMEA messages that make up one sky view, and reports it once. A view ends when it has every part
 * that the one before had, when a part comes again, or with the epoch. If both protocols give it, UBX is reported.
 */
final class SkyCycles {
    private static final int MAX_PARTS = 64;
    private static final int MAX_USED = 256;

    private final Consumer<NavMessage> out;
    private final Set<String> begun = new HashSet<>();
    private Set<String> ended = new HashSet<>();
    private Set<String> expected = Set.of();
    private @Nullable SkyDraft ubx;
    private @Nullable SkyDraft nmea;
    private boolean inPart;
    private boolean reported;

    /** What the latest run of GSA sentences named. It outlives a view, since the two may come at different rates. */
    private @Nullable Set<SatelliteId> used;

    SkyCycles(Consumer<NavMessage> out) {
        this.out = out;
    }

    /** Opens a UBX message, which is a whole part. */
    SkyDraft ubx(String part) {
        enter(part, true);
        ubx = ubx == null ? new SkyDraft() : ubx;
        return ubx;
    }

    /** Opens a GSV sentence. Those of one talker and signal are a part. */
    SkyDraft nmea(String part, boolean first) {
        enter(part, first);
        nmea = nmea == null ? new SkyDraft() : nmea;
        return nmea;
    }

    void partEnded(String part) {
        inPart = false;
        if (ended.size() < MAX_PARTS) {
            ended.add(part);
        }
        if (!expected.isEmpty() && ended.containsAll(expected)) {
            flush();
        }
    }

    void startUsed() {
        used = new HashSet<>();
    }

    void used(@Nullable SatelliteId id) {
        if (used != null && id != null && used.size() < MAX_USED) {
            used.add(id);
        }
    }

    /** A slow link spreads the sentences of one part over several epochs. */
    void epochEnded() {
        if (!inPart && !begun.isEmpty()) {
            next();
        }
    }

    void flush() {
        SkyDraft draft = ubx != null ? ubx : nmea;
        if (reported || draft == null) {
            return;
        }
        reported = true;
        if (ubx == null && used != null) {
            draft.markUsed(used::contains);
        }
        out.accept(draft.toSky("-"));
    }

    private void enter(String part, boolean first) {
        if ((first && begun.contains(part)) || begun.size() == MAX_PARTS) {
            next();
        }
        begun.add(part);
        inPart = true;
    }

    private void next() {
        flush();
        expected = ended;
        ended = new HashSet<>();
        begun.clear();
        ubx = null;
        nmea = null;
        reported = false;
    }
}
