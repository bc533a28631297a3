package io.gnssbroker.message;

import io.gnssbroker.frame.Protocol;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One protocol's table, cut into entries. Routing loads it on the daemon's first frame, so only the headings are read
 * here, and with no regular expression or lambda, which are slow on a cold JVM. Immutable.
 */
final class Table {
    final Protocol protocol;
    final List<Integer> types;
    final List<MessageType> messages = new ArrayList<>();

    /** Indexed by the high byte of a message's number, then by the low byte. */
    private final @Nullable MessageType[][] byNumber = new MessageType[256][0];

    private final Map<String, MessageType> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    /** The bodies of the structs, enums, bits and keys, by heading. */
    private final Map<String, String> parts = new HashMap<>();

    private Table(Protocol protocol) {
        this.protocol = protocol;
        StringBuilder entry = new StringBuilder();
        for (String line : read(protocol.id() + ".txt").split("\n", -1)) {
            if (!line.startsWith(" ") && !entry.isEmpty()) {
                add(entry.toString());
                entry.setLength(0);
            }
            if (!line.startsWith("#")) {
                entry.append(line.stripTrailing());
            }
        }
        List<Integer> numbers = new ArrayList<>();
        for (MessageType message : messages) {
            numbers.add(message.type);
        }
        numbers.sort(null);
        types = List.copyOf(numbers);
    }

    static Table of(Protocol protocol) {
        if (protocol == Protocol.SBP) {
            return Sbp.TABLE;
        } else if (protocol == Protocol.UBX) {
            return Ubx.TABLE;
        } else if (protocol == Protocol.RTCM3) {
            return Rtcm3.TABLE;
        } else if (protocol == Protocol.NMEA) {
            return Nmea.TABLE;
        } else if (protocol == Protocol.NE) {
            return Ne.TABLE;
        }
        throw new IllegalArgumentException(protocol.id() + " has no messages");
    }

    @Nullable
    MessageType find(int type) {
        if (type >>> 16 != 0) {
            return null;
        }
        @Nullable MessageType[] page = byNumber[type >>> 8];
        return page.length == 0 ? null : page[type & 0xFF];
    }

    @Nullable
    MessageType find(String name) {
        return byName.get(name);
    }

    /** Returns the body of an entry such as {@code struct gps_time}. */
    @Nullable
    String part(String heading) {
        return parts.get(heading);
    }

    private void add(String entry) {
        int colon = entry.indexOf(':');
        String heading = entry.substring(0, colon);
        String body = entry.substring(colon + 1);
        if (Character.isLowerCase(heading.charAt(0))) {
            parts.put(heading, body);
            return;
        }
        String[] titled = heading.split("\"", -1);
        MessageType message =
                new MessageType(this, List.of(titled[0].split(" ", -1)), titled.length > 1 ? titled[1] : "", body);
        messages.add(message);
        byName.put(message.name, message);
        if (message.type >= 0) {
            if (byNumber[message.type >>> 8].length == 0) {
                byNumber[message.type >>> 8] = new MessageType[256];
            }
            byNumber[message.type >>> 8][message.type & 0xFF] = message;
        }
    }

    private static String read(String resource) {
        try (InputStream in = Objects.requireNonNull(Table.class.getResourceAsStream(resource), resource)) {
            return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read the message table " + resource, e);
        }
    }

    // The class loader runs each of these once, when its protocol is first used.

    private static final class Sbp {
        static final Table TABLE = new Table(Protocol.SBP);
    }

    private static final class Ubx {
        static final Table TABLE = new Table(Protocol.UBX);
    }

    private static final class Rtcm3 {
        static final Table TABLE = new Table(Protocol.RTCM3);
    }

    private static final class Nmea {
        static final Table TABLE = new Table(Protocol.NMEA);
    }

    private static final class Ne {
        static final Table TABLE = new Table(Protocol.NE);
    }
}
