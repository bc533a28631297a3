package io.gnssbroker.message;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.io.NumberOutput;

/** A growing array of JSON text in UTF-8. It checks no grammar, which is what makes it quick. One thread owns it. */
final class JsonBytes {
    private static final int INITIAL_CAPACITY = 4096;

    /** An array that a large image made grow beyond this is let go when it is emptied. */
    private static final int KEPT_CAPACITY = 512 * 1024;

    private static final int MAX_NUMBER = Math.max(32, NumberOutput.MAX_DOUBLE_BYTES);
    private static final byte[] HEX = ascii("0123456789abcdef");
    private static final byte[] NULL = ascii("null");

    byte[] bytes = new byte[INITIAL_CAPACITY];
    int size;

    static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }

    void clear() {
        size = 0;
        if (bytes.length > KEPT_CAPACITY) {
            bytes = new byte[INITIAL_CAPACITY];
        }
    }

    JsonBytes add(char c) {
        reserve(1);
        bytes[size++] = (byte) c;
        return this;
    }

    JsonBytes add(byte[] text) {
        return add(text, 0, text.length);
    }

    JsonBytes add(byte[] text, int from, int to) {
        reserve(to - from);
        System.arraycopy(text, from, bytes, size, to - from);
        size += to - from;
        return this;
    }

    /** Ends an object or list whose every member was written with a comma before it, from {@code start} on. */
    void enclose(int start, char open, char close) {
        if (size == start) {
            add(open);
        }
        bytes[start] = (byte) open;
        add(close);
    }

    JsonBytes addNull() {
        return add(NULL);
    }

    JsonBytes number(long value) {
        reserve(MAX_NUMBER);
        if (value >= 0 && value < 10) {
            bytes[size++] = (byte) ('0' + value);
        } else {
            size = value == (int) value
                    ? NumberOutput.outputInt((int) value, bytes, size)
                    : NumberOutput.outputLong(value, bytes, size);
        }
        return this;
    }

    JsonBytes unsigned(long value) {
        return value >= 0
                ? number(value)
                : number(Long.divideUnsigned(value, 10)).number(Long.remainderUnsigned(value, 10));
    }

    /** Writes the shortest decimal that reads back as the same double; NaN and the infinities as strings. */
    JsonBytes decimal(double value) {
        if (!Double.isFinite(value)) {
            return string(Double.toString(value));
        }
        reserve(MAX_NUMBER);
        size = NumberOutput.outputDouble(value, bytes, size);
        return this;
    }

    /** Writes exactly {@code count} digits of a value that is not negative. */
    JsonBytes digits(long value, int count) {
        reserve(count);
        for (int i = size + count - 1; i >= size; i--, value /= 10) {
            bytes[i] = (byte) ('0' + value % 10);
        }
        size += count;
        return this;
    }

    JsonBytes string(String text) {
        byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
        return string(utf8, 0, utf8.length, true);
    }

    /** Writes bytes as a string: valid UTF-8 as it is, or else each byte as the character of that number. */
    JsonBytes string(byte[] text, int from, int to, boolean utf8) {
        reserve(6 * (to - from) + 2);
        byte[] out = bytes;
        int at = size;
        out[at++] = '"';
        for (int i = from; i < to; i++) {
            byte b = text[i];
            if ((b >= ' ' && b != '"' && b != '\\' && b != 0x7F) || (utf8 && b < 0)) {
                out[at++] = b;
            } else {
                at = escape(b, out, at);
            }
        }
        out[at++] = '"';
        size = at;
        return this;
    }

    private static int escape(byte b, byte[] out, int at) {
        out[at++] = '\\';
        if (b == '"' || b == '\\' || b == '\r' || b == '\n') {
            out[at++] = b == '\r' ? (byte) 'r' : b == '\n' ? (byte) 'n' : b;
        } else {
            out[at++] = 'u';
            out[at++] = '0';
            out[at++] = '0';
            out[at++] = HEX[(b >> 4) & 15];
            out[at++] = HEX[b & 15];
        }
        return at;
    }

    JsonBytes base64(byte[] data, int from, int to) {
        return add('"').add(Base64.getEncoder().encode(Arrays.copyOfRange(data, from, to)))
                .add('"');
    }

    /** Writes a tree of maps, lists, strings, numbers, booleans and nulls. */
    JsonBytes tree(@Nullable Object value) {
        int start = size;
        if (value instanceof Map<?, ?> map) {
            map.forEach(
                    (key, member) -> add(',').string(key.toString()).add(':').tree(member));
            enclose(start, '{', '}');
        } else if (value instanceof List<?> list) {
            list.forEach(element -> add(',').tree(element));
            enclose(start, '[', ']');
        } else if (value instanceof Double number) {
            decimal(number);
        } else if (value instanceof Number number) {
            number(number.longValue());
        } else if (value instanceof Boolean flag) {
            add(ascii(flag.toString()));
        } else if (value == null) {
            addNull();
        } else {
            string(value.toString());
        }
        return this;
    }

    private void reserve(int more) {
        if (more > bytes.length - size) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more));
        }
    }
}
