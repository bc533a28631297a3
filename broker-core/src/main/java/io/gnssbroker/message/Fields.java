package io.gnssbroker.message;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a binary message, or of a struct inside one. Nothing is decoded until it is asked for. Immutable, and
 * independent of the frame that it came from.
 *
 * <p>A field is named by a path: {@code tow}, {@code header.t.wn}, {@code obs[2].sid.sat}, or, for named bits,
 * {@code flags.fix_mode}. A path that leads nowhere, or to another type than the method returns, gives an
 * {@link IllegalArgumentException}.
 */
public sealed class Fields permits Message {
    final Struct struct;
    final byte[] data;
    final int start;
    final int[] spans;

    Fields(Struct struct, byte[] data, int start, int[] spans) {
        this.struct = struct;
        this.data = data;
        this.start = start;
        this.spans = spans;
    }

    /** Where a path leads: {@code count} elements from bit {@code at} on, or some bits of the one element there. */
    private record Place(Field field, int at, int count, boolean isList, Meaning.@Nullable Bits bits) {}

    /** Returns the names of the fields, in wire order. */
    public List<String> names() {
        return Arrays.stream(struct.fields).map(field -> field.name).toList();
    }

    /** Returns whether the path leads to a field. */
    public boolean has(String path) {
        return find(path) != null;
    }

    /** Returns an integer's wire value. A 64-bit unsigned one may come out negative. */
    public long getLong(String path) {
        return integer(single(path, Kind::isInteger, "an integer"));
    }

    /** Returns an integer's wire value, which must fit an int. */
    public int getInt(String path) {
        long value = getLong(path);
        if (value != (int) value) {
            throw new IllegalArgumentException("field " + path + " is " + value + ", which needs a long");
        }
        return (int) value;
    }

    /** Returns whether an integer, or a named bit, is other than zero. */
    public boolean getBoolean(String path) {
        return getLong(path) != 0;
    }

    /** Returns any number's wire value. */
    public double getDouble(String path) {
        return number(single(path, Fields::isNumber, "a number"));
    }

    /** Returns a number in the unit that the catalogue gives for it, with its scale and offset applied. */
    public double getScaled(String path) {
        Place place = single(path, Fields::isNumber, "a number");
        return place.bits == null ? place.field.scale(number(place)) : number(place);
    }

    /** Returns what an integer's value means, such as {@code fixed RTK}; null if the catalogue does not say. */
    public @Nullable String getLabel(String path) {
        Place place = single(path, Kind::isInteger, "an integer");
        Meaning meaning = place.bits == null ? place.field.notes.meaning() : place.bits.meaning();
        return meaning.labels().get(integer(place));
    }

    /** Returns text as it is on the wire, with any NUL characters. */
    public String getString(String path) {
        return text(single(path, Kind::isRunOfBytes, "text"));
    }

    /** Returns a copy of the bytes of text, of an array of bytes, or of a wrapped payload. */
    public byte[] getBytes(String path) {
        Place place = require(path);
        if (place.field.width != Byte.SIZE || place.at % Byte.SIZE != 0) {
            throw new IllegalArgumentException("field " + path + " is not made of bytes");
        }
        return bytes(place);
    }

    /** Returns the wire values of an array of integers. */
    public long[] getLongs(String path) {
        return integers(list(path, kind -> kind.isInteger() || kind == Kind.IDS, "a list of integers"));
    }

    /** Returns an array of numbers, each as by {@link #getScaled}. */
    public double[] getScaledArray(String path) {
        Place place = list(path, Fields::isNumber, "a list of numbers");
        double[] values = new double[place.count];
        for (int i = 0; i < values.length; i++) {
            values[i] = place.field.scale(place.field.number(data, place.at + i * place.field.width));
        }
        return values;
    }

    /** Returns a nested struct. */
    public Fields getStruct(String path) {
        Place place = single(path, kind -> kind == Kind.STRUCT, "a struct");
        return nested(place.field, place.at);
    }

    /** Returns a repeated struct. */
    public List<Fields> getStructs(String path) {
        return structs(list(path, kind -> kind == Kind.STRUCT, "a list of structs"));
    }

    /**
     * Returns every wire value in a new, changeable tree that {@link Messages} can build a frame from: Long, Double,
     * String, byte[] for opaque bytes, List and Map.
     */
    public Map<String, Object> toMap() {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < struct.fields.length; i++) {
            map.put(struct.fields[i].name, value(place(i)));
        }
        return map;
    }

    @Override
    public String toString() {
        return toMap().toString();
    }

    private Object value(Place place) {
        Field field = place.field;
        if (field.kind == Kind.IDS) {
            return new ArrayList<>(LongStream.of(integers(place)).boxed().toList());
        } else if (place.isList) {
            List<Object> values = new ArrayList<>(place.count);
            for (int i = 0, at = place.at; i < place.count; i++, at = after(field, at)) {
                values.add(value(new Place(field, at, 1, false, null)));
            }
            return values;
        }
        return switch (field.kind) {
            case STRUCT -> nested(field, place.at).toMap();
            case FLOAT -> (Object) number(place);
            case TEXT, TEXTZ, UTF8 -> text(place);
            case BASE64, SBP -> bytes(place);
            case MAGNITUDE -> field.bits(data, place.at) == field.signBit() ? (Object) (-0.0) : (Object) integer(place);
            default -> (Object) integer(place);
        };
    }

    private long integer(Place place) {
        long value = place.field.kind == Kind.MASK
                ? Wire.bigEndian(data, place.at, place.count)
                : place.field.integer(data, place.at);
        return place.bits == null ? value : place.bits.of(value);
    }

    private double number(Place place) {
        return place.bits == null && place.field.kind != Kind.MASK
                ? place.field.number(data, place.at)
                : (double) integer(place);
    }

    private long[] integers(Place place) {
        if (place.field.kind == Kind.IDS) {
            int mask = place.field.count.first();
            return ids(struct.bits(mask, data, start, spans), struct.fields[mask].width);
        }
        long[] values = new long[place.count];
        for (int i = 0; i < values.length; i++) {
            values[i] = place.field.integer(data, place.at + i * place.field.width);
        }
        return values;
    }

    /** Returns the positions of the set bits in a mask whose highest bit is 1. */
    static long[] ids(long mask, int width) {
        long[] ids = new long[Long.bitCount(mask)];
        for (int i = ids.length - 1; i >= 0; i--, mask &= mask - 1) {
            ids[i] = (long) width - Long.numberOfTrailingZeros(mask);
        }
        return ids;
    }

    private String text(Place place) {
        boolean utf8 = place.field.kind == Kind.UTF8;
        return new String(data, place.at / 8, place.count, utf8 ? StandardCharsets.UTF_8 : StandardCharsets.ISO_8859_1);
    }

    private byte[] bytes(Place place) {
        return Arrays.copyOfRange(data, place.at / 8, place.at / 8 + place.count);
    }

    private List<Fields> structs(Place place) {
        List<Fields> elements = new ArrayList<>(place.count);
        for (int i = 0, at = place.at; i < place.count; i++, at = after(place.field, at)) {
            elements.add(nested(place.field, at));
        }
        return elements;
    }

    private Fields nested(Field field, int at) {
        return new Fields(field.struct(), data, at, field.struct().locateAgain(data, at));
    }

    private int after(Field field, int at) {
        return at
                + (field.width != Struct.VARIES
                        ? field.width
                        : Struct.size(field.struct().locateAgain(data, at)));
    }

    private static boolean isNumber(Kind kind) {
        return kind.isInteger() || kind == Kind.FLOAT;
    }

    private Place single(String path, Predicate<Kind> test, String what) {
        return check(path, require(path), false, test, what);
    }

    private Place list(String path, Predicate<Kind> test, String what) {
        return check(path, require(path), true, test, what);
    }

    private static Place check(String path, Place place, boolean list, Predicate<Kind> test, String what) {
        if (place.isList != list || !test.test(place.field.kind)) {
            String type = place.field.type + (place.isList ? "[]" : "");
            throw new IllegalArgumentException("field " + path + " is " + type + ", not " + what);
        }
        return place;
    }

    private Place require(String path) {
        Place place = find(path);
        if (place == null) {
            throw new IllegalArgumentException("there is no field " + path + " in " + names());
        }
        return place;
    }

    private Place place(int index) {
        Field field = struct.fields[index];
        int at = start + Struct.offset(spans, index);
        if (field.kind == Kind.KEYED) {
            return new Place(
                    ConfigKeys.KNOWN.value(struct.bits(field.count.first(), data, start, spans)), at, 1, false, null);
        }
        return new Place(field, at, Struct.count(spans, index), field.repeats, null);
    }

    private @Nullable Place find(String path) {
        int index = struct.indexOf(path);
        if (index >= 0) {
            return place(index);
        }
        int dot = path.indexOf('.');
        if (dot < 0) {
            return path.endsWith("]") ? element(path) : null;
        }
        Place outer = find(path.substring(0, dot));
        if (outer == null || outer.isList) {
            return null;
        } else if (outer.field.kind == Kind.STRUCT) {
            return nested(outer.field, outer.at).find(path.substring(dot + 1));
        }
        Meaning.Bits bits = outer.field.notes.meaning().bits(path.substring(dot + 1));
        return bits == null ? null : new Place(outer.field, outer.at, 1, false, bits);
    }

    private @Nullable Place element(String step) {
        int bracket = step.indexOf('[');
        Place list =
                bracket < 0 || struct.indexOf(step.substring(0, bracket)) < 0 ? null : find(step.substring(0, bracket));
        if (list == null || !list.isList || list.field.kind == Kind.IDS) {
            return null;
        }
        int position = Integer.parseInt(step, bracket + 1, step.length() - 1, 10);
        if (position < 0 || position >= list.count) {
            return null;
        }
        int at = list.at;
        for (int i = 0; i < position; i++) {
            at = after(list.field, at);
        }
        return new Place(list.field, at, 1, false, null);
    }
}
