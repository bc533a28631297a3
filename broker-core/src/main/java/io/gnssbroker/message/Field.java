package io.gnssbroker.message;

import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One field of a table. Immutable. */
final class Field {
    /**
     * What a table says of a field besides its type. The value in {@code unit} is wire value * scale + offset.
     *
     * @param df the number of the RTCM data field, such as {@code DF003}, or empty
     * @param range the only values with which the layout applies
     */
    record Notes(
            double scale,
            double offset,
            String unit,
            String df,
            Meaning meaning,
            @Nullable Range range) {
        static final Notes NONE = new Notes(1, 0, "", "", Meaning.NONE, null);
    }

    record Range(long min, long max) {
        boolean contains(long value) {
            return value >= min && value <= max;
        }
    }

    final String name;

    /** The type as the table writes it, without the count. */
    final String type;

    final Kind kind;

    /** The bits in one element; {@link Struct#VARIES} for a struct with no fixed size. */
    final int width;

    final boolean bigEndian;
    final Count count;
    final Notes notes;

    /** Whether the value is a list. */
    final boolean repeats;

    /** A comma, the quoted name and a colon. */
    final byte[] jsonKey;

    private final @Nullable Struct struct;

    Field(
            String name,
            String type,
            Kind kind,
            int width,
            boolean bigEndian,
            Count count,
            Notes notes,
            @Nullable Struct struct) {
        this.name = name;
        this.type = type;
        this.kind = kind;
        this.width = width;
        this.bigEndian = bigEndian;
        this.count = count;
        this.notes = notes;
        this.struct = struct;
        repeats = count.rule() != Count.Rule.ONE && !kind.isRunOfBytes() && kind != Kind.MASK && kind != Kind.KEYED;
        jsonKey = ",\"".concat(name).concat("\":").getBytes(StandardCharsets.US_ASCII);
    }

    Struct struct() {
        return Objects.requireNonNull(struct, name);
    }

    /** Returns the bits of one element, unsigned. */
    long bits(byte[] data, int at) {
        return bigEndian ? Wire.bigEndian(data, at, width) : Wire.littleEndian(data, at, width);
    }

    /** Returns one element of an integer field, with its sign. */
    long integer(byte[] data, int at) {
        long bits = bits(data, at);
        if (kind == Kind.SIGNED) {
            return bits << -width >> -width;
        }
        return kind == Kind.MAGNITUDE && bits >= signBit() ? signBit() - bits : bits;
    }

    /** Returns one element of any numeric field. */
    double number(byte[] data, int at) {
        if (kind == Kind.FLOAT) {
            long bits = bits(data, at);
            return width == Float.SIZE ? Float.intBitsToFloat((int) bits) : Double.longBitsToDouble(bits);
        }
        long value = integer(data, at);
        return value < 0 && kind == Kind.UNSIGNED ? (double) value + 0x1p64 : (double) value;
    }

    double scale(double wireValue) {
        return wireValue * notes.scale + notes.offset;
    }

    long signBit() {
        return 1L << (width - 1);
    }
}
