package io.gnssbroker.message;

import io.gnssbroker.frame.Protocol;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The keys of u-blox's configuration database, each of which decides the type of its value. Immutable. */
final class ConfigKeys {
    static final String NAME = "config_keys";
    static final ConfigKeys KNOWN = new ConfigKeys();

    /** Bytes in a value, by bits 28-30 of its key. A single bit takes a byte. */
    private static final int[] SIZES = {-1, 1, 1, 2, 4, 8, -1, -1};

    /** One field for each key; the key's number is the field's range. */
    final Struct struct;

    final Meaning meaning;
    private final Map<Long, Field> byKey = new HashMap<>();
    private final Map<Integer, Field> bySize = new HashMap<>();

    private ConfigKeys() {
        Table table = Table.of(Protocol.UBX);
        struct = new Notation(table).struct(Objects.requireNonNull(table.part("keys " + NAME)));
        Map<Long, String> names = new LinkedHashMap<>();
        for (Field field : struct.fields) {
            long key = Objects.requireNonNull(field.notes.range()).min();
            byKey.put(key, field);
            names.put(key, field.name);
        }
        meaning = new Meaning(names, List.of());
        for (int size = 1; size <= Long.BYTES; size *= 2) {
            int width = 8 * size;
            bySize.put(
                    size,
                    new Field("value", "u" + width, Kind.UNSIGNED, width, false, Count.ONE, Field.Notes.NONE, null));
        }
    }

    /** Returns how many bytes a key's value has, or -1 if no key can be like this. */
    static int size(long key) {
        return SIZES[(int) (key >>> 28) & 7];
    }

    /** Returns the type of a key's value: unsigned if the key is not in the table. */
    Field value(long key) {
        Field field = byKey.getOrDefault(key, bySize.get(size(key)));
        if (field == null) {
            throw new FieldException("key 0x" + Long.toHexString(key) + " gives no size in its bits 28-30");
        }
        return field;
    }
}
