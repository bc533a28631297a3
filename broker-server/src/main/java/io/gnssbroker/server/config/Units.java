package io.gnssbroker.server.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parsers for config values. Each throws {@link IllegalArgumentException} with what it expected. */
public final class Units {
    private static final Pattern QUANTITY = Pattern.compile("([0-9]{1,15}(?:\\.[0-9]{1,9})?) ?([A-Za-z/]*)");
    private static final long MAX_MILLIS = Duration.ofDays(36_500).toMillis();

    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Map<String, Long> BYTES = Map.of(
            "",
            1L,
            "b",
            1L,
            "kb",
            1000L,
            "mb",
            1_000_000L,
            "gb",
            1_000_000_000L,
            "tb",
            1_000_000_000_000L,
            "kib",
            1L << 10,
            "mib",
            1L << 20,
            "gib",
            1L << 30,
            "tib",
            1L << 40);
    private static final Map<String, Long> METRES = Map.of("m", 1L, "km", 1000L);

    private Units() {}

    /** Reads a duration above zero, such as {@code 500ms}, {@code 10s}, {@code 5m}, {@code 2h} or {@code 30d}. */
    public static Duration duration(String text) {
        return Duration.ofMillis(quantity(text, MILLIS, MAX_MILLIS, "a duration such as 500ms, 10s, 2h or 30d"));
    }

    /** Reads a duration, or {@code off} or {@code 0} as zero. */
    public static Duration durationOrOff(String text) {
        return text.matches("(?i)off|0(m?s)?") ? Duration.ZERO : duration(text);
    }

    /** Reads a number of bytes above zero, such as {@code 900}, {@code 64KiB} or {@code 2GB}. */
    public static long size(String text) {
        return quantity(text, BYTES, 1L << 60, "a size such as 900, 64KiB or 2GiB");
    }

    /** Reads a distance such as {@code 50km} or {@code 800m}, in metres. */
    public static long distance(String text) {
        return quantity(text, METRES, 100_000_000, "a distance such as 50km or 800m");
    }

    public static boolean bool(String text) {
        if (!text.matches("(?i)true|yes|on|false|no|off")) {
            throw expected("true or false", text);
        }
        return text.matches("(?i)true|yes|on");
    }

    /** Returns a parser of whole numbers in a range, decimal or {@code 0x} hex. */
    public static Function<String, Integer> integer(int min, int max) {
        return text -> {
            long value = Long.MIN_VALUE;
            if (text.matches("-?[0-9]{1,10}")) {
                value = Long.parseLong(text);
            } else if (text.matches("0[xX][0-9a-fA-F]{1,8}")) {
                value = Long.parseLong(text.substring(2), 16);
            }
            if (value < min || value > max) {
                throw expected("a whole number from " + min + " to " + max, text);
            }
            return (int) value;
        };
    }

    /** Returns a parser that takes one of these lower-case words, in any case. */
    public static Function<String, String> oneOf(String... words) {
        return text -> {
            String word = text.toLowerCase(Locale.ROOT);
            if (!List.of(words).contains(word)) {
                throw expected("one of " + String.join(", ", words), text);
            }
            return word;
        };
    }

    private static long quantity(String text, Map<String, Long> units, long max, String wanted) {
        Matcher match = QUANTITY.matcher(text);
        Long unit = match.matches() ? units.get(match.group(2).toLowerCase(Locale.ROOT)) : null;
        if (unit == null) {
            throw expected(wanted, text);
        }
        BigDecimal value = new BigDecimal(match.group(1)).multiply(BigDecimal.valueOf(unit));
        if (value.compareTo(BigDecimal.ONE) < 0 || value.compareTo(BigDecimal.valueOf(max)) > 0) {
            throw new IllegalArgumentException(
                    "'" + text + "' is too " + (value.doubleValue() < 1 ? "small" : "large"));
        }
        return value.longValue();
    }

    private static IllegalArgumentException expected(String wanted, String text) {
        return new IllegalArgumentException("expected " + wanted + ", not '" + text + "'");
    }
}
