package io.gnssbroker.message;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Turns the values that a caller or a line of JSON supplies into bits and bytes, or says why it cannot. */
final class Values {
    /** How JSON spells a NaN other than the usual one, so that its bits survive: {@code NaN(0xffc00000)}. */
    static final String ODD_NAN = "NaN(0x";

    private static final int MAX_DIGITS = 24;

    private Values() {}

    /** Returns the bits of a numeric field, which for a mask is {@code width} wide. */
    static long bits(Field field, int width, Object value) {
        if (value instanceof Messages.Scaled scaled) {
            double wire = (scaled.value() - field.notes.offset()) / field.notes.scale();
            value = field.kind == Kind.FLOAT ? wire : Math.rint(wire) + 0.0;
        }
        if (field.kind == Kind.FLOAT) {
            return floatBits(width, value);
        } else if (field.kind == Kind.MAGNITUDE && Double.valueOf(-0.0).equals(value)) {
            return field.signBit();
        }
        boolean signed = field.kind == Kind.SIGNED || field.kind == Kind.MAGNITUDE;
        long number = integer(field.notes.meaning(), value, !signed && width == Long.SIZE);
        long max = width == 0 ? 0 : -1L >>> (Long.SIZE - width + (signed ? 1 : 0));
        long min = field.kind == Kind.SIGNED ? -max - 1 : signed ? -max : 0;
        if (width < Long.SIZE && (number < min || number > max)) {
            throw new FieldException(number + " is outside " + min + " to " + max);
        }
        return field.kind == Kind.MAGNITUDE && number < 0 ? field.signBit() - number : number;
    }

    static long integer(Object value) {
        return integer(Meaning.NONE, value, false);
    }

    /** A Long stands for its 64 bits; only a larger or written number is checked against the unsigned range. */
    private static long integer(Meaning meaning, Object value, boolean unsigned64) {
        if (value instanceof Long || value instanceof Short || value instanceof Byte) {
            return ((Number) value).longValue();
        } else if (value instanceof Integer number && !unsigned64) {
            return number;
        } else if (value instanceof Boolean flag) {
            return flag ? 1 : 0;
        } else if (value instanceof Map<?, ?> parts && !meaning.bits().isEmpty()) {
            return pack(meaning, parts);
        }
        Long labelled = value instanceof String label ? meaning.valueOf(label) : null;
        if (labelled != null) {
            return labelled;
        }
        BigInteger number = whole(value);
        if (unsigned64 ? number.signum() < 0 || number.bitLength() > Long.SIZE : number.bitLength() >= Long.SIZE) {
            throw new FieldException(FieldException.quote(value) + " is out of range");
        }
        return number.longValue();
    }

    private static BigInteger whole(Object value) {
        try {
            if (value instanceof Double number) {
                return new BigDecimal(number).toBigIntegerExact();
            } else if (value instanceof Float number) {
                return new BigDecimal(number).toBigIntegerExact();
            } else if (value instanceof Number || (value instanceof String text && text.length() <= MAX_DIGITS)) {
                String text = value.toString();
                return text.startsWith("0x") ? new BigInteger(text.substring(2), 16) : new BigInteger(text);
            }
        } catch (NumberFormatException | ArithmeticException e) {
            throw FieldException.expected("a whole number", value);
        }
        throw FieldException.expected("a whole number", value);
    }

    private static long pack(Meaning meaning, Map<?, ?> parts) {
        long packed = 0;
        for (Map.Entry<?, ?> part : parts.entrySet()) {
            Meaning.Bits bits = meaning.bits(String.valueOf(part.getKey()));
            if (bits == null || part.getValue() == null) {
                throw new FieldException(
                        "no bits are named " + FieldException.quote(part.getKey()) + ", or they are null");
            }
            long value = integer(bits.meaning(), part.getValue(), false);
            if (value < 0 || value > bits.max()) {
                throw new FieldException(value + " is outside 0 to " + bits.max()).in(bits.name());
            }
            packed |= value << bits.from();
        }
        return packed;
    }

    private static long floatBits(int width, Object value) {
        if (value instanceof String text && text.startsWith(ODD_NAN) && text.endsWith(")")) {
            return integer(Meaning.NONE, text.substring("NaN(".length(), text.length() - 1), true);
        }
        double number = decimal(value);
        if (width == Float.SIZE && Double.isFinite(number) && Float.isInfinite((float) number)) {
            throw new FieldException(number + " is too large for a 32-bit float");
        }
        return width == Float.SIZE ? Float.floatToRawIntBits((float) number) : Double.doubleToRawLongBits(number);
    }

    static double decimal(Object value) {
        if (value instanceof Number number) {
            return number.doubleValue();
        } else if (value.equals("NaN") || value.equals("Infinity") || value.equals("-Infinity")) {
            return Double.parseDouble((String) value);
        }
        throw FieldException.expected("a number", value);
    }

    static byte[] bytes(Kind kind, Object value) {
        if (value instanceof byte[] bytes) {
            return bytes;
        } else if (!(value instanceof String text)) {
            throw FieldException.expected("a string", value);
        } else if (kind == Kind.BASE64 || kind == Kind.SBP) {
            try {
                return Base64.getDecoder().decode(text);
            } catch (IllegalArgumentException e) {
                throw FieldException.expected("base64", value);
            }
        } else if (kind == Kind.UTF8) {
            return text.getBytes(StandardCharsets.UTF_8);
        } else if (text.chars().anyMatch(c -> c > 0xFF)) {
            throw new FieldException("text is one byte a character, so it holds only U+0000 to U+00FF");
        } else {
            return text.getBytes(StandardCharsets.ISO_8859_1);
        }
    }

    static Map<?, ?> map(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map;
        }
        throw FieldException.expected("an object", value);
    }

    /** Returns a List, or a view of any array. The elements of a byte array are unsigned if the field is. */
    static List<?> list(Kind kind, Object value) {
        if (value instanceof List<?> list) {
            return list;
        } else if (!value.getClass().isArray()) {
            throw FieldException.expected("a list", value);
        }
        return new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                if (value instanceof long[] longs) {
                    return longs[index];
                } else if (value instanceof int[] ints) {
                    return ints[index];
                }
                return value instanceof byte[] bytes && kind == Kind.UNSIGNED
                        ? (Object) (bytes[index] & 0xFF)
                        : Array.get(value, index);
            }

            @Override
            public int size() {
                return Array.getLength(value);
            }
        };
    }
}
