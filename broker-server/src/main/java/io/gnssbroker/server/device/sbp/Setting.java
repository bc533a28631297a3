package io.gnssbroker.server.device.sbp;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One setting of an SBP receiver.
 *
 * @param name {@code SECTION.NAME}
 */
public record Setting(String name, String value) {
    /** What is left of a payload for the three strings and their NULs, when the reply adds its status byte. */
    private static final int MAX_BYTES = 254;

    /** Reads {@code SECTION\0NAME\0VALUE\0}, and ignores the hint that may follow. Returns null for anything shorter. */
    static @Nullable Setting read(byte[] wire) {
        List<String> parts = List.of(new String(wire, StandardCharsets.UTF_8).split("\0", -1));
        return parts.size() < 3 ? null : new Setting(parts.get(0) + "." + parts.get(1), parts.get(2));
    }

    /** Returns {@code SECTION\0NAME\0}, or throws an {@link IllegalArgumentException} if the name has no such form. */
    public static byte[] key(String name) {
        return wire(name, "");
    }

    /** Returns the values by name, in the same order. */
    public static Map<String, String> byName(List<Setting> settings) {
        Map<String, String> values = new LinkedHashMap<>();
        settings.forEach(setting -> values.put(setting.name, setting.value));
        return values;
    }

    byte[] wire() {
        if (value.indexOf(0) >= 0) {
            throw new IllegalArgumentException("the value of " + name + " cannot hold a NUL");
        }
        return wire(name, value + "\0");
    }

    private static byte[] wire(String name, String rest) {
        if (!name.matches("[^.\\p{Cc}=]+\\.[^\\p{Cc}=]+")) {
            throw new IllegalArgumentException("name a setting as SECTION.NAME, such as solution.soln_freq");
        }
        byte[] wire = (name.replaceFirst("\\.", "\0") + "\0" + rest).getBytes(StandardCharsets.UTF_8);
        if (wire.length > MAX_BYTES) {
            throw new IllegalArgumentException(
                    "a setting's name and value take " + wire.length + " bytes, and SBP carries " + MAX_BYTES);
        }
        return wire;
    }

    /** A receiver gives a value back in its own spelling, and a number perhaps rounded to twelve digits. */
    boolean says(String wanted) {
        try {
            double number = Double.parseDouble(wanted);
            return value.equals(wanted) || Math.abs(Double.parseDouble(value) - number) <= 1e-11 * Math.abs(number);
        } catch (NumberFormatException text) {
            return value.equals(wanted) || (wanted.matches("(?i)true|false") && value.equalsIgnoreCase(wanted));
        }
    }
}
