package io.gnssbroker.message;

import io.gnssbroker.frame.Protocol;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the payload of one binary message from a tree of values. */
final class PayloadBuilder {
    /** Whether a missing field is an error, unless it is reserved or follows from the others. */
    private final boolean strict;

    private byte[] data = new byte[128];
    private int position;

    private PayloadBuilder(boolean strict) {
        this.strict = strict;
    }

    /** Writes the fields with the named layout or, given none, with the likeliest that takes them. */
    static PayloadBuilder build(
            MessageType type, Map<?, ?> fields, @Nullable String layoutName, SbpVersion version, boolean strict) {
        FieldException failure = null;
        for (Layout layout : candidates(type, fields, layoutName, version)) {
            PayloadBuilder builder = new PayloadBuilder(strict);
            try {
                builder.append(type.type, type.firstBit(), true);
                builder.struct(layout.struct(), fields);
                return builder;
            } catch (FieldException e) {
                failure = failure == null ? e : failure;
            }
        }
        throw failure != null
                ? failure
                : new IllegalArgumentException(
                        type.name + " has no layout " + FieldException.quote(String.valueOf(layoutName)));
    }

    /** Returns the payload, filled up to a whole byte with {@code padding} and followed by {@code extra}. */
    ByteBuf finish(long padding, byte[] extra) {
        int width = -position & 7;
        if (padding >>> width != 0) {
            throw new FieldException(padding + " does not fit the " + width + " bits left in the last byte")
                    .in("padding");
        }
        append(padding, width, true);
        append(extra);
        return Unpooled.wrappedBuffer(data, 0, position / 8);
    }

    private static List<Layout> candidates(
            MessageType type, Map<?, ?> fields, @Nullable String name, SbpVersion version) {
        List<Layout> layouts = new ArrayList<>(Arrays.asList(type.layouts()));
        if (name != null) {
            layouts.removeIf(layout -> !layout.name().equals(name));
        }
        layouts.sort(Comparator.comparingInt(layout -> rank(layout, fields, version)));
        return layouts;
    }

    /** Lower is likelier. A poll must win over a setting whose values were left out, and an old form must not. */
    private static int rank(Layout layout, Map<?, ?> fields, SbpVersion version) {
        Struct struct = layout.struct();
        if (unknownName(struct, fields) != null) {
            return 8;
        }
        boolean complete = true;
        for (int i = 0; i < struct.fields.length; i++) {
            complete &= fields.containsKey(struct.fields[i].name) || mayBeLeftOut(struct, i);
        }
        int generation = layout.belongsTo(version) ? 0 : layout.isOfOlderSbp() ? 4 : 2;
        return generation + (complete ? 0 : 1);
    }

    private static @Nullable Object unknownName(Struct struct, Map<?, ?> values) {
        for (Object name : values.keySet()) {
            if (!(name instanceof String text) || struct.indexOf(text) < 0) {
                return String.valueOf(name);
            }
        }
        return null;
    }

    private static boolean mayBeLeftOut(Struct struct, int index) {
        Field field = struct.fields[index];
        Field.Range range = field.notes.range();
        boolean isConstant = range != null && range.min() == range.max();
        boolean counts = false;
        for (Field other : struct.fields) {
            counts |= other.count.rule() == Count.Rule.VALUE_OF
                    && other.count.first() == index
                    && other.kind != Kind.KEYED;
        }
        return isConstant || counts || field.kind == Kind.IDS || field.name.startsWith("reserved");
    }

    /** A struct being written, with the place and bits of each single number in it so far. */
    private static final class Written {
        final Struct struct;
        final Map<?, ?> values;
        final int[] at;
        final long[] bits;

        Written(Struct struct, Map<?, ?> values) {
            this.struct = struct;
            this.values = values;
            at = new int[struct.fields.length];
            bits = new long[struct.fields.length];
        }

        /** Returns the count that is known before the field is written, or -1. */
        int count(Count count) {
            return switch (count.rule()) {
                case FIXED -> count.first();
                case BITS_OF ->
                    Long.bitCount(bits[count.first()]) * (count.second() < 0 ? 1 : Long.bitCount(bits[count.second()]));
                default -> -1;
            };
        }
    }

    private void struct(Struct struct, Map<?, ?> values) {
        Object unknown = unknownName(struct, values);
        if (unknown != null) {
            List<String> names =
                    Arrays.stream(struct.fields).map(field -> field.name).toList();
            throw new FieldException("there is no field " + FieldException.quote(unknown) + " in " + names);
        }
        Written written = new Written(struct, values);
        for (int i = 0; i < struct.fields.length; i++) {
            Field field = struct.fields[i];
            Object value = values.get(field.name);
            try {
                if (value == null && strict && !mayBeLeftOut(struct, i)) {
                    throw new FieldException("it is missing or null");
                }
                written.at[i] = position;
                written.bits[i] = field(field, value, written);
            } catch (FieldException e) {
                throw e.in(field.name);
            }
        }
    }

    /** Returns the bits written, if the field is a single number. */
    private long field(Field field, @Nullable Object value, Written written) {
        int count = written.count(field.count);
        if (field.kind == Kind.MASK) {
            if (count > Long.SIZE) {
                throw new FieldException("it would have " + count + " bits, and 64 is the limit");
            }
            return number(field, count, value);
        } else if (field.kind == Kind.KEYED) {
            Field typed = ConfigKeys.KNOWN.value(written.bits[field.count.first()]);
            return number(typed, typed.width, value);
        } else if (field.kind == Kind.IDS) {
            checkIds(field, value, written);
        } else if (field.kind.isRunOfBytes()) {
            byte[] bytes = bytes(field, value, count, written);
            append(bytes);
            settle(field.count, bytes.length, written);
        } else if (field.repeats) {
            List<?> list =
                    value == null ? Collections.nCopies(Math.max(count, 0), null) : Values.list(field.kind, value);
            elements(field, list, value == null);
            settle(field.count, list.size(), written);
        } else if (field.kind == Kind.STRUCT) {
            struct(field.struct(), value == null ? Map.of() : Values.map(value));
        } else {
            Field.Range range = field.notes.range();
            long bits = number(field, field.width, value == null && range != null ? (Object) range.min() : value);
            if (range != null && !range.contains(bits)) {
                throw new FieldException(bits + " is outside " + range.min() + " to " + range.max());
            }
            return bits;
        }
        return 0;
    }

    private void elements(Field field, List<?> list, boolean zeros) {
        int index = 0;
        for (Object element : list) {
            try {
                if (element == null && !zeros) {
                    throw new FieldException("it is null");
                } else if (field.kind == Kind.STRUCT) {
                    struct(field.struct(), element == null ? Map.of() : Values.map(element));
                } else {
                    number(field, field.width, element);
                }
            } catch (FieldException e) {
                throw e.in("[" + index + "]");
            }
            index++;
        }
    }

    private byte[] bytes(Field field, @Nullable Object value, int fixedLength, Written written) {
        byte[] bytes = value == null
                ? new byte[0]
                : field.kind == Kind.SBP && value instanceof Map<?, ?> message
                        ? wrapped(message, written)
                        : Values.bytes(field.kind, value);
        if (field.kind == Kind.TEXTZ) {
            for (int i = 0; i < bytes.length - 1; i++) {
                if (bytes[i] == 0) {
                    throw new FieldException("a NUL may only end it");
                }
            }
            return bytes.length > 0 && bytes[bytes.length - 1] == 0 ? bytes : Arrays.copyOf(bytes, bytes.length + 1);
        }
        return bytes.length < fixedLength ? Arrays.copyOf(bytes, fixedLength) : bytes;
    }

    private byte[] wrapped(Map<?, ?> message, Written written) {
        int type = (int) written.bits[written.struct.indexOf("msg_type")];
        return ByteBufUtil.getBytes(JsonReader.payload(Protocol.SBP, type, message, SbpVersion.CURRENT, strict));
    }

    private static void checkIds(Field field, @Nullable Object value, Written written) {
        Field mask = written.struct.fields[field.count.first()];
        if (value != null) {
            long[] given = Values.list(field.kind, value).stream()
                    .mapToLong(id -> id == null ? 0 : Values.integer(id))
                    .toArray();
            if (!Arrays.equals(given, Fields.ids(written.bits[field.count.first()], mask.width))) {
                throw new FieldException("it disagrees with " + mask.name + "; change both, or leave it out");
            }
        }
    }

    /** Checks a field's length against its count, or fills in the counting field if that was left out. */
    private void settle(Count count, int length, Written written) {
        long expected = written.count(count);
        if (count.rule() == Count.Rule.VALUE_OF) {
            Field counter = written.struct.fields[count.first()];
            if (written.values.get(counter.name) == null) {
                if ((long) length >>> counter.width != 0) {
                    throw new FieldException("its length is " + length + ", more than " + counter.name + " can count");
                }
                put(written.at[count.first()], length, counter.width, counter.bigEndian);
                return;
            }
            expected = written.bits[count.first()];
        }
        if (expected >= 0 && expected != length) {
            String source = count.rule() == Count.Rule.FIXED
                    ? "the layout"
                    : count.text().replace("#", "");
            throw new FieldException("its length is " + length + ", but " + source + " says " + expected);
        }
    }

    private long number(Field field, int width, @Nullable Object value) {
        long bits = value == null ? 0 : Values.bits(field, width, value);
        append(bits, width, field.bigEndian);
        return bits;
    }

    private void append(long bits, int width, boolean bigEndian) {
        reserve(Wire.SLACK);
        put(position, bits, width, bigEndian);
        position += width;
    }

    private void append(byte[] bytes) {
        reserve(bytes.length);
        System.arraycopy(bytes, 0, data, position / 8, bytes.length);
        position += 8 * bytes.length;
    }

    private void reserve(int bytes) {
        if (position / 8 + bytes > data.length) {
            data = Arrays.copyOf(data, 2 * data.length + bytes);
        }
    }

    /** Writes the low bits of a value. Big-endian bits are added to what is there, which must be zero. */
    private void put(int at, long bits, int width, boolean bigEndian) {
        if (!bigEndian) {
            for (int shift = 0; shift < width; shift += 8) {
                data[(at + shift) / 8] = (byte) (bits >>> shift);
            }
            return;
        }
        while (width > 0) {
            int room = 8 - (at & 7);
            int taken = Math.min(room, width);
            width -= taken;
            data[at / 8] |= (byte) (((bits >>> width) & ((1 << taken) - 1)) << (room - taken));
            at += taken;
        }
    }
}
