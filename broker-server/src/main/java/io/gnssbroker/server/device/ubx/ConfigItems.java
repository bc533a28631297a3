package io.gnssbroker.server.device.ubx;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.device.talk.DeviceException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The configuration by key of u-blox 9 and later. A bad key or value gives an {@link IllegalArgumentException}. */
public final class ConfigItems {
    private static final int MAX_PER_MESSAGE = 64;

    /** Set in the item part of a key that stands for its whole group. */
    private static final long WILDCARD = 0xFFFF;

    /** Where a receiver keeps values. */
    public enum Layer {
        RAM(0),
        BBR(1),
        FLASH(2),
        /** The factory's values, which can only be read. */
        DEFAULT(7);

        private final int number;

        Layer(int number) {
            this.number = number;
        }

        public static Layer of(String name) {
            for (Layer layer : values()) {
                if (layer.name().equalsIgnoreCase(name)) {
                    return layer;
                }
            }
            throw new IllegalArgumentException("a layer is ram, bbr, flash or default");
        }
    }

    private ConfigItems() {}

    /** Returns the number of a key that is given by name or in hex. */
    public static long key(String text) {
        long key = text.matches("0[xX]\\p{XDigit}{1,8}") ? Long.decode(text) : Catalogue.configKey(text);
        if (key == Frame.NONE) {
            throw new IllegalArgumentException(
                    "unknown configuration key '" + text
                            + "'; give a name such as CFG_RATE_MEAS, or the number from the receiver's manual, such as 0x30210001");
        }
        return key;
    }

    /** Returns a CFG-VALSET, which a receiver applies whole or not at all. */
    public static Frame write(Collection<Layer> layers, Map<String, ?> values) {
        if (values.isEmpty() || values.size() > MAX_PER_MESSAGE) {
            throw new IllegalArgumentException("give 1 to " + MAX_PER_MESSAGE + " keys at a time");
        } else if (layers.contains(Layer.DEFAULT)) {
            throw new IllegalArgumentException("the defaults cannot be written; choose from ram, bbr and flash");
        }
        List<Map<String, ?>> items = new ArrayList<>();
        values.forEach((name, value) -> {
            if (value == null) {
                throw new IllegalArgumentException(name + " has no value");
            }
            Map<String, ?> item = Map.of("keyID", key(name), "value", value);
            try {
                Messages.ubx("CFG-VALSET", Map.of("group", List.of(item)));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        name + ": " + String.valueOf(e.getMessage()).replaceFirst("^field \\S+: ", ""), e);
            }
            items.add(item);
        });
        int mask =
                Set.copyOf(layers).stream().mapToInt(each -> 1 << each.number).sum();
        return Messages.ubx("CFG-VALSET", Map.of("layers", mask, "group", items));
    }

    /** Returns wire values by name. The keys are asked for one by one, since a NAK does not say which is unknown. */
    public static Map<String, Object> read(Ublox ublox, Layer layer, List<Long> keys) throws IOException {
        Map<String, Object> values = new LinkedHashMap<>();
        for (long key : keys) {
            List<Fields> page = page(ublox, layer, key, 0);
            if (page.isEmpty()) {
                throw DeviceException.refused("the receiver has no " + name(key) + " in its layer "
                        + layer.name().toLowerCase(Locale.ROOT) + "; before u-blox 9, receivers have no keys at all");
            }
            for (int position = MAX_PER_MESSAGE; !page.isEmpty(); position += MAX_PER_MESSAGE) {
                page.forEach(item ->
                        values.put(name(item.getLong("keyID")), item.toMap().get("value")));
                boolean more = page.size() == MAX_PER_MESSAGE && position <= 0xFFFF;
                page = more ? page(ublox, layer, key, position) : List.of();
            }
        }
        return values;
    }

    static List<Fields> page(Ublox ublox, Layer layer, long key, int position) throws IOException {
        Frame poll =
                Messages.ubx("CFG-VALGET", Map.of("layer", layer.number, "position", position, "keys", List.of(key)));
        Frame reply = ublox.pollIfKnown(poll).orElse(null);
        return reply == null ? List.of() : Ublox.fields(reply).getStructs("group");
    }

    /** Returns whether a CFG-VALGET holds values, of which the first is the first that a poll asks for. */
    static boolean startsWithKeyOf(Frame poll, Frame reply) {
        Message asked = Messages.read(poll);
        Message given = Messages.read(reply);
        if (asked == null || given == null || !asked.has("keys[0]") || !given.has("group[0].keyID")) {
            return false;
        }
        long key = asked.getLong("keys[0]");
        return (key & WILDCARD) == WILDCARD || key == given.getLong("group[0].keyID");
    }

    private static String name(long key) {
        return Objects.requireNonNullElse(Catalogue.configKeyName(key), "0x%08X".formatted(key));
    }
}
