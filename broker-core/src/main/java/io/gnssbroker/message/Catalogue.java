package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Names and roles of the numbered messages. Any thread may call it. A protocol's table loads on the first call that
 * needs it; after that no lookup allocates.
 */
public final class Catalogue {
    private static final int UBX_CONFIGURATION_CLASS = 0x06;
    private static final int UBX_UPDATE_CLASS = 0x09;

    private Catalogue() {}

    /** Returns a message's name, or null if it goes by its number, as every RTCM message does. */
    public static @Nullable String name(Protocol protocol, int type) {
        MessageType message = protocol == Protocol.RTCM3 ? null : find(protocol, type);
        return message == null ? null : message.name;
    }

    /** Returns the number of the message with this name, in any case, or {@link Frame#NONE}. */
    public static int type(Protocol protocol, String name) {
        MessageType message = protocol != Protocol.RTCM3 && isNumbered(protocol)
                ? Table.of(protocol).find(name)
                : null;
        return message == null ? Frame.NONE : message.type;
    }

    /** Returns what a message is for. Every RTCM message is a correction, though 4062 may wrap a command. */
    public static Role role(Protocol protocol, int type) {
        if (protocol == Protocol.RTCM3) {
            return Role.CORRECTION;
        }
        MessageType message = find(protocol, type);
        return message == null ? Role.UNKNOWN : message.role;
    }

    /**
     * Returns whether a message must be kept from a device unless its sender may control it: every SBP command, the SBP
     * ids that were such commands in older firmware, and the UBX messages that change a receiver. The latter include the
     * whole of the classes CFG and UPD, known or not.
     */
    public static boolean isDangerous(Protocol protocol, int type) {
        if (protocol == Protocol.UBX && (type >> 8 == UBX_CONFIGURATION_CLASS || type >> 8 == UBX_UPDATE_CLASS)) {
            return true;
        }
        MessageType message = protocol == Protocol.RTCM3 ? null : find(protocol, type);
        return message != null && (message.dangerous || (protocol == Protocol.SBP && message.role == Role.COMMAND));
    }

    /** Returns whether a message can ask for or carry settings, files or shell text, which may hold passwords. */
    public static boolean mayHoldSecrets(Protocol protocol, int type) {
        MessageType message = protocol == Protocol.RTCM3 ? null : find(protocol, type);
        return message != null && message.secrets;
    }

    /** Returns the numbers of the messages that have a layout, in rising order; none for NMEA. */
    public static List<Integer> types(Protocol protocol) {
        return isNumbered(protocol) ? Table.of(protocol).types : List.of();
    }

    /** Returns the number of a UBX configuration key such as {@code CFG_RATE_MEAS}, or {@link Frame#NONE}. */
    public static long configKey(String name) {
        Long key = ConfigKeys.KNOWN.meaning.valueOf(name.replace('-', '_'));
        return key == null ? Frame.NONE : key;
    }

    /** Returns the name of a UBX configuration key, or null if the table lacks it. */
    public static @Nullable String configKeyName(long key) {
        return ConfigKeys.KNOWN.meaning.labels().get(key);
    }

    /**
     * Returns every message with its fields, units, scales and meanings, as JSON in UTF-8. It parses all the tables each
     * time, so call it off the event loop and keep the result.
     */
    public static byte[] json() {
        return CatalogueJson.write();
    }

    static @Nullable MessageType find(Protocol protocol, int type) {
        return isNumbered(protocol) ? Table.of(protocol).find(type) : null;
    }

    static boolean isNumbered(Protocol protocol) {
        return protocol != Protocol.NMEA && protocol != Protocol.RAW && protocol != Protocol.NAV;
    }
}
