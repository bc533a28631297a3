package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.Year;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The fields of an NMEA sentence. A field that is empty, unreadable, or left off the end by an older version is NaN or
 * null. A name that the sentence cannot have gives an {@link IllegalArgumentException}. Immutable, and independent of
 * the frame that it came from.
 */
public final class Sentence {
    /** What the readers of times, dates and angles return for a value that is not one. */
    static final long UNREADABLE = Long.MIN_VALUE;

    /** Angles are rounded to ten decimals of a degree, about 0.01 mm. */
    static final long ANGLE_UNITS = 10_000_000_000L;

    private static final int GPS_FIRST_YEAR = 80;
    private static final int MAX_DIGITS = 18;

    /** The text between the dollar and the star. */
    final byte[] text;

    /** The number of values after the address. */
    final int size;

    final @Nullable MessageType type;
    final @Nullable Layout layout;

    /** For each value the index of the comma before it, and last the end of the text. */
    private final int[] commas;

    private Sentence(byte[] text) {
        this.text = text;
        int[] found = new int[24];
        int count = 0;
        for (int i = 0; i < text.length; i++) {
            if (text[i] == ',') {
                found = count + 1 < found.length ? found : Arrays.copyOf(found, 2 * found.length);
                found[count++] = i;
            }
        }
        found[count] = text.length;
        commas = found;
        size = count;
        type = findType();
        layout = type == null ? null : findLayout(type.layouts());
    }

    /** Reads an NMEA frame, which it does not release. */
    public static Sentence of(Frame frame) {
        if (frame.protocol() != Protocol.NMEA) {
            throw new IllegalArgumentException(frame + " is not an NMEA sentence");
        }
        ByteBuf payload = frame.payload();
        byte[] text = new byte[payload.readableBytes()];
        payload.getBytes(0, text);
        return new Sentence(text);
    }

    /** Returns the text of every value after the address, whether or not the sentence is known. */
    public List<String> values() {
        List<String> values = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            values.add(string(commas[i] + 1, commas[i + 1]));
        }
        return values;
    }

    /** Returns whether the sentence's layout has a field of this name. An unknown sentence has none. */
    public boolean has(String name) {
        return find(name) != null;
    }

    /** Returns a number; for a latitude or longitude, signed degrees. */
    public double getDouble(String name) {
        Column column = column(name);
        return number(column.field, column.first);
    }

    /** Returns a repeated number, such as {@code svid} of GSV. */
    public double[] getDoubles(String name) {
        Column column = column(name);
        double[] values = new double[column.count];
        for (int i = 0; i < values.length; i++) {
            values[i] = number(column.field, column.first + i * column.stride);
        }
        return values;
    }

    /** Returns any field's text. */
    public @Nullable String getString(String name) {
        Column column = column(name);
        int index = column.first;
        return isEmpty(index) ? null : string(from(index), column.field.kind == Kind.PROSE ? text.length : to(index));
    }

    /** Returns a time of day. A leap second reads as the second before it. */
    public @Nullable LocalTime getTime(String name) {
        long time = time(column(name).first);
        if (time == UNREADABLE) {
            return null;
        }
        int hhmmss = (int) (time / 1_000_000);
        return LocalTime.of(
                hhmmss / 10_000, hhmmss / 100 % 100, Math.min(hhmmss % 100, 59), (int) (time % 1_000_000) * 1000);
    }

    /** Returns a date. Two-digit years are 1980 to 2079. */
    public @Nullable LocalDate getDate(String name) {
        long date = date(column(name).first);
        return date == UNREADABLE ? null : LocalDate.of((int) date / 10_000, (int) date / 100 % 100, (int) date % 100);
    }

    @Override
    public String toString() {
        return string(0, text.length);
    }

    /** The values of one field: {@code count} of them, {@code stride} apart. */
    private record Column(Field field, int first, int stride, int count) {}

    private Column column(String name) {
        Column column = find(name);
        if (column == null) {
            throw new IllegalArgumentException("there is no field " + name + " in " + string(0, commas[0]));
        }
        return column;
    }

    private @Nullable Column find(String name) {
        int index = 0;
        for (Field field : layout == null ? new Field[0] : layout.struct().fields) {
            int count = repeats(field, index);
            int member = field.kind == Kind.STRUCT ? field.struct().indexOf(name) : -1;
            if (member >= 0) {
                return new Column(field.struct().fields[member], index + member, field.struct().fields.length, count);
            } else if (field.kind != Kind.STRUCT && field.name.equals(name)) {
                return new Column(field, index, 1, count);
            }
            index = after(field, index);
        }
        return null;
    }

    /** Returns how often a field whose first value is at {@code index} repeats. */
    int repeats(Field field, int index) {
        int left = Math.max(0, size - index);
        // One value after the last whole group is the next field; two or more are a group that was cut short.
        return field.kind == Kind.STRUCT
                ? (left + field.struct().fields.length - 2) / field.struct().fields.length
                : Math.min(field.count.first(), left);
    }

    int after(Field field, int index) {
        return index
                + (field.kind == Kind.STRUCT
                        ? repeats(field, index) * field.struct().fields.length
                        : field.count.first());
    }

    int nameStart() {
        return text[0] == 'P' ? 0 : 2;
    }

    int addressEnd() {
        return commas[0];
    }

    /** Returns where a value starts, past the spaces that some receivers pad with. */
    int from(int index) {
        int from = commas[index] + 1;
        while (from < commas[index + 1] && text[from] == ' ') {
            from++;
        }
        return from;
    }

    int to(int index) {
        int to = commas[index + 1];
        while (text[to - 1] == ' ') {
            to--;
        }
        return to;
    }

    int commaBefore(int index) {
        return commas[index];
    }

    boolean isEmpty(int index) {
        return index >= size || from(index) == commas[index + 1];
    }

    /** Returns a time as the digits hhmmss and six more of microseconds. */
    long time(int index) {
        if (isEmpty(index)) {
            return UNREADABLE;
        }
        int from = from(index);
        int to = to(index);
        long time = to - from == 6 || (to - from > 6 && text[from + 6] == '.') ? unsigned(from, to, 6) : UNREADABLE;
        long hhmmss = time / 1_000_000;
        return time >= 0 && hhmmss < 240_000 && hhmmss / 100 % 100 < 60 && hhmmss % 100 <= 60 ? time : UNREADABLE;
    }

    /** Returns a date as the digits yyyymmdd. */
    long date(int index) {
        long ddmmyy = isEmpty(index) || to(index) - from(index) != 6 ? UNREADABLE : unsigned(from(index), to(index), 0);
        int day = (int) (ddmmyy / 10_000);
        int month = (int) (ddmmyy / 100 % 100);
        int year = (int) (ddmmyy % 100) + (ddmmyy % 100 < GPS_FIRST_YEAR ? 2000 : 1900);
        boolean valid = ddmmyy >= 0
                && month >= 1
                && month <= 12
                && day >= 1
                && day <= Month.of(month).length(Year.isLeap(year));
        return valid ? year * 10_000L + month * 100L + day : UNREADABLE;
    }

    /** Returns a latitude or longitude in {@link #ANGLE_UNITS}, signed by the value after it. */
    long angle(Kind kind, int index) {
        long units = 10 * ANGLE_UNITS;
        long value = isEmpty(index) ? UNREADABLE : unsigned(from(index), to(index), 11);
        long minutes = value % (100 * units);
        long angle = value / (100 * units) * ANGLE_UNITS + (minutes + 300) / 600;
        if (value < 0 || minutes > 60 * units || angle > (kind == Kind.LAT ? 90 : 180) * ANGLE_UNITS) {
            return UNREADABLE;
        }
        int hemisphere = isEmpty(index + 1) ? 0 : text[from(index + 1)];
        return hemisphere == 'S' || hemisphere == 'W' ? -angle : angle;
    }

    private double number(Field field, int index) {
        if (field.kind == Kind.LAT || field.kind == Kind.LON) {
            long angle = angle(field.kind, index);
            return angle == UNREADABLE ? Double.NaN : (double) angle / ANGLE_UNITS;
        }
        return isEmpty(index) || !isDecimal(from(index), to(index))
                ? Double.NaN
                : Double.parseDouble(string(from(index), to(index)));
    }

    /** Returns whether the text is digits, with at most a sign before them and a point among them. */
    boolean isDecimal(int from, int to) {
        int digits = 0;
        int points = 0;
        for (int i = text[from] == '-' || text[from] == '+' ? from + 1 : from; i < to; i++) {
            if (text[i] == '.') {
                points++;
            } else if (text[i] >= '0' && text[i] <= '9') {
                digits++;
            } else {
                return false;
            }
        }
        return digits > 0 && points <= 1;
    }

    /** Reads a decimal with no sign as a count of its last place; further places are dropped. */
    private long unsigned(int from, int to, int places) {
        if (!isDecimal(from, to) || text[from] == '-' || text[from] == '+') {
            return UNREADABLE;
        }
        long value = 0;
        int i = from;
        for (; i < to && text[i] != '.'; i++) {
            value = 10 * value + text[i] - '0';
        }
        if (i - from + places > MAX_DIGITS) {
            return UNREADABLE;
        }
        for (int place = 0; place < places; place++) {
            value = 10 * value + (++i < to ? text[i] - '0' : 0);
        }
        return value;
    }

    private @Nullable MessageType findType() {
        int from = nameStart();
        for (MessageType candidate : Table.of(Protocol.NMEA).messages) {
            String name = candidate.name;
            int same = name.length() == commas[0] - from ? 0 : -1;
            while (same >= 0 && same < name.length() && name.charAt(same) == text[from + same]) {
                same++;
            }
            if (same == name.length()) {
                return candidate;
            }
        }
        return null;
    }

    /** A sentence with several layouts is told by its first value, and is a poll if that is its only one. */
    private @Nullable Layout findLayout(Layout[] layouts) {
        if (layouts.length == 1 || size == 1) {
            return layouts[layouts.length - 1];
        }
        long id = isEmpty(0) ? UNREADABLE : unsigned(from(0), to(0), 0);
        for (Layout candidate : layouts) {
            Field.Range range = candidate.struct().fields[0].notes.range();
            if (range != null && range.contains(id)) {
                return candidate;
            }
        }
        return null;
    }

    private String string(int from, int to) {
        return new String(text, from, to - from, StandardCharsets.US_ASCII);
    }
}
