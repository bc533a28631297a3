package io.gnssbroker.message;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a number stands for: labels for some of its values, or names for some of its bits. */
record Meaning(Map<Long, String> labels, List<Bits> bits) {
    static final Meaning NONE = new Meaning(Map.of(), List.of());

    /** An inclusive range of bits; 0 is the least significant. */
    record Bits(String name, int from, int to, Meaning meaning) {
        long max() {
            return -1L >>> (63 - to + from);
        }

        long of(long value) {
            return (value >>> from) & max();
        }
    }

    @Nullable
    Bits bits(String name) {
        for (Bits range : bits) {
            if (range.name.equals(name)) {
                return range;
            }
        }
        return null;
    }

    @Nullable
    Long valueOf(String label) {
        for (Map.Entry<Long, String> entry : labels.entrySet()) {
            if (entry.getValue().equalsIgnoreCase(label)) {
                return entry.getKey();
            }
        }
        return null;
    }
}
