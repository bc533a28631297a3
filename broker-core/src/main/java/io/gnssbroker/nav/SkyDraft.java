package io.gnssbroker.nav;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the messages of one sky view have said so far: at most 256 satellites, with 8 signals each. */
final class SkyDraft {
    private static final int MAX_SATELLITES = 256;
    private static final int MAX_SIGNALS = 8;

    private final Map<SatelliteId, Entry> satellites = new TreeMap<>();

    /** One satellite. */
    static final class Entry {
        private final List<Sky.Signal> signals = new ArrayList<>();
        private @Nullable Double elevation;
        private @Nullable Double azimuth;
        private @Nullable Boolean used;

        /** The strength from a message that names no signal, which counts only if no other does. */
        private double unnamedCn0;

        /** Takes a direction, unless it is NaN or one of the impossible values that stand for none. */
        Entry direction(double newElevation, double newAzimuth) {
            if (Math.abs(newElevation) <= 90) {
                elevation = newElevation;
                azimuth = Math.abs(newAzimuth) <= 360 ? (newAzimuth + 360) % 360 : null;
            }
            return this;
        }

        Entry used(boolean isUsed) {
            used = isUsed || Objects.equals(used, true);
            return this;
        }

        /** Takes a signal, unless its strength says that it is not tracked. */
        Entry signal(@Nullable String code, double cn0) {
            if (cn0 > 0 && cn0 < 100 && signals.size() < MAX_SIGNALS) {
                signals.removeIf(signal -> code != null && code.equals(signal.code()));
                signals.add(new Sky.Signal(code, Math.round(cn0 * 100) / 100.0));
            }
            return this;
        }

        Entry unnamedSignal(double cn0) {
            unnamedCn0 = cn0;
            return this;
        }
    }

    /** Returns a satellite's entry. With no id, or over the bound, it is one that is never reported. */
    Entry of(@Nullable SatelliteId id) {
        if (id == null || (satellites.size() == MAX_SATELLITES && !satellites.containsKey(id))) {
            return new Entry();
        }
        return satellites.computeIfAbsent(id, key -> new Entry());
    }

    void markUsed(Predicate<SatelliteId> isUsed) {
        satellites.forEach((id, entry) -> entry.used(isUsed.test(id)));
    }

    Sky toSky(String sender) {
        List<Sky.Satellite> list = new ArrayList<>();
        satellites.forEach((id, entry) -> {
            if (entry.signals.isEmpty()) {
                entry.signal(id.system().mainSignal, entry.unnamedCn0);
            }
            entry.signals.sort(Comparator.comparing(signal -> String.valueOf(signal.code())));
            Integer number = id.number() < 0 ? null : id.number();
            list.add(new Sky.Satellite(
                    id.system().label, number, entry.elevation, entry.azimuth, entry.used, entry.signals));
        });
        return new Sky(sender, list);
    }
}
