package io.gnssbroker.message;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of fields, which can find where each lies in a payload. Immutable.
 *
 * <p>The answer is an array of spans: for each field its offset in bits from the start of the struct and its count,
 * and last the size of the whole. A struct of fixed size gives the same array every time.
 */
final class Struct {
    static final int VARIES = -1;

    private static final int NO_FIT = -1;

    final Field[] fields;

    /** The size in bits, or {@link #VARIES}. */
    final int width;

    private final Map<String, Integer> indexes = new HashMap<>();
    private final int[] fixedSpans;

    /** Threads that race to make the steps get equal ones. */
    private volatile JsonStep @Nullable [] jsonSteps;

    Struct(List<Field> list) {
        fields = list.toArray(new Field[0]);
        fixedSpans = new int[2 * fields.length + 1];
        boolean fixed = true;
        int offset = 0;
        for (int i = 0; i < fields.length; i++) {
            Field field = fields[i];
            if (indexes.put(field.name, i) != null) {
                throw new IllegalStateException("two fields are named " + field.name);
            }
            fixed &= field.count.isFixed() && field.width != VARIES && field.kind != Kind.TEXTZ;
            fixed &= field.notes.range() == null && field.kind != Kind.UTF8;
            fixedSpans[2 * i] = offset;
            fixedSpans[2 * i + 1] = field.count.first();
            offset += field.width * field.count.first();
        }
        fixedSpans[2 * fields.length] = offset;
        width = fixed ? offset : VARIES;
    }

    static int offset(int[] spans, int field) {
        return spans[2 * field];
    }

    static int count(int[] spans, int field) {
        return spans[2 * field + 1];
    }

    static int size(int[] spans) {
        return spans[spans.length - 1];
    }

    JsonStep[] jsonSteps() {
        JsonStep[] steps = jsonSteps;
        if (steps == null) {
            steps = JsonStep.of(this);
            jsonSteps = steps;
        }
        return steps;
    }

    /** Returns the index of a field, or -1. */
    int indexOf(String name) {
        return indexes.getOrDefault(name, -1);
    }

    /** Returns the spans of a struct that is known to fit. */
    int[] locateAgain(byte[] data, int start) {
        int[] spans = width != VARIES ? fixedSpans : locate(data, start, 8 * (data.length - Wire.SLACK));
        if (spans == null) {
            throw new IllegalStateException("the payload changed while it was read");
        }
        return spans;
    }

    /** Returns the spans of the struct at bit {@code start}, or null if it does not fit before bit {@code end}. */
    int @Nullable [] locate(byte[] data, int start, int end) {
        if (width != VARIES) {
            return start + width <= end ? fixedSpans : null;
        }
        int[] spans = new int[fixedSpans.length];
        int at = start;
        for (int i = 0; i < fields.length; i++) {
            Field field = fields[i];
            long count = count(field, data, start, spans, at, end);
            spans[2 * i] = at - start;
            spans[2 * i + 1] = (int) count;
            long next = count == NO_FIT ? NO_FIT : skip(field, count, data, at, end);
            if (next == NO_FIT || next > end || !admits(field, data, at, (int) count)) {
                return null;
            }
            at = (int) next;
        }
        spans[spans.length - 1] = at - start;
        return spans;
    }

    /** Returns the bits of a single integer field that has been located. */
    long bits(int index, byte[] data, int start, int[] spans) {
        Field field = fields[index];
        int at = start + offset(spans, index);
        return field.kind == Kind.MASK ? Wire.bigEndian(data, at, count(spans, index)) : field.bits(data, at);
    }

    private long count(Field field, byte[] data, int start, int[] spans, int at, int end) {
        Count count = field.count;
        return switch (count.rule()) {
            case ONE -> field.kind == Kind.TEXTZ ? lengthWithNul(data, at / 8, end / 8) : 1;
            case FIXED -> count.first();
            case REST -> field.width == VARIES ? howManyFit(field.struct(), data, at, end) : (end - at) / field.width;
            case VALUE_OF -> {
                long value = bits(count.first(), data, start, spans);
                yield field.kind == Kind.KEYED ? ConfigKeys.size(value) : value;
            }
            case BITS_OF ->
                (long) Long.bitCount(bits(count.first(), data, start, spans))
                        * (count.second() < 0 ? 1 : Long.bitCount(bits(count.second(), data, start, spans)));
        };
    }

    private static long skip(Field field, long count, byte[] data, int at, int end) {
        if (field.width != VARIES) {
            return at + count * field.width;
        }
        for (long i = 0; i < count; i++) {
            int[] element = field.struct().locate(data, at, end);
            if (element == null) {
                return NO_FIT;
            }
            at += size(element);
        }
        return at;
    }

    private static int howManyFit(Struct element, byte[] data, int at, int end) {
        int count = 0;
        for (int[] spans = element.locate(data, at, end); spans != null; spans = element.locate(data, at, end)) {
            at += size(spans);
            count++;
        }
        return count;
    }

    private static int lengthWithNul(byte[] data, int from, int to) {
        for (int i = from; i < to; i++) {
            if (data[i] == 0) {
                return i + 1 - from;
            }
        }
        return NO_FIT;
    }

    private static boolean admits(Field field, byte[] data, int at, int count) {
        Field.Range range = field.notes.range();
        if (range != null) {
            return range.contains(field.integer(data, at));
        }
        return field.kind == Kind.UTF8 ? isUtf8(data, at / 8, count) : field.kind != Kind.MASK || count <= Long.SIZE;
    }

    private static boolean isUtf8(byte[] data, int from, int length) {
        try {
            StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(data, from, length));
            return true;
        } catch (CharacterCodingException e) {
            return false;
        }
    }
}
