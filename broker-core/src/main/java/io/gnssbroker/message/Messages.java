package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads frames into fields and builds frames from fields. Any thread may call it. No method releases a frame, and the
 * frames it builds are on the heap.
 *
 * <p>To build, give wire values by name. An integer field takes a whole Number, a Boolean, {@link #scaled}, a label
 * from the catalogue ({@code "CFG_RATE_MEAS"}), or a Map of its named bits. A struct takes a Map, and a repeated field
 * a List or an array. A field that is left out is zero, empty, or the length of the list that it counts. Where a
 * message has several layouts, the names given choose one. An unknown name or a value that does not fit gives an
 * {@link IllegalArgumentException} that names the field.
 */
public final class Messages {
    private Messages() {}

    /** A value in the catalogue's unit, which the builder rounds to the nearest wire value. */
    record Scaled(double value) {}

    /** Returns the fields of a binary frame, or null if no layout fits it. For NMEA there is {@link Sentence}. */
    public static @Nullable Message read(Frame frame) {
        return read(frame, SbpVersion.CURRENT);
    }

    /** Reads a frame from a link that speaks the given generation of SBP. */
    public static @Nullable Message read(Frame frame, SbpVersion version) {
        MessageType type = Catalogue.find(frame.protocol(), frame.type());
        if (type == null) {
            return null;
        }
        ByteBuf payload = frame.payload();
        return type.read(Wire.copy(payload), payload.readableBytes(), version);
    }

    /** Marks a value as being in the unit that the catalogue gives for its field, as {@link Fields#getScaled} is. */
    public static Object scaled(double value) {
        return new Scaled(value);
    }

    /** Builds an SBP frame such as {@code MSG_BASE_POS_ECEF}. */
    public static Frame sbp(String name, int sender, Map<String, ?> fields) {
        return sbp(name, sender, fields, SbpVersion.CURRENT);
    }

    /** Builds an SBP frame, in the given generation's layout if it has one with these fields. */
    public static Frame sbp(String name, int sender, Map<String, ?> fields, SbpVersion version) {
        MessageType type = named(Protocol.SBP, name);
        return Frames.sbp(type.type, sender, payload(type, fields, version));
    }

    /** Builds a UBX frame such as {@code CFG-VALSET}. With no fields it is the poll, if the message has one. */
    public static Frame ubx(String name, Map<String, ?> fields) {
        MessageType type = named(Protocol.UBX, name);
        return Frames.ubx(type.type, payload(type, fields, SbpVersion.CURRENT));
    }

    /** Builds an RTCM 3 frame. */
    public static Frame rtcm3(int number, Map<String, ?> fields) {
        return Frames.rtcm3(payload(named(Protocol.RTCM3, Integer.toString(number)), fields, SbpVersion.CURRENT));
    }

    /** Builds an NE frame such as {@code GNSS_RAW}. */
    public static Frame ne(String name, Map<String, ?> fields, boolean withCrc) {
        MessageType type = named(Protocol.NE, name);
        return Frames.ne(type.type, payload(type, fields, SbpVersion.CURRENT), withCrc);
    }

    /**
     * Builds an NMEA sentence, which ends after the last field given; earlier ones that are left out are empty.
     * Positions are signed degrees, and times and dates are LocalTime and LocalDate or their ISO text.
     *
     * @param talker two letters, or empty for a proprietary sentence
     */
    public static Frame nmea(String talker, String name, Map<String, ?> fields) {
        return SentenceBuilder.build(talker, named(Protocol.NMEA, name), fields);
    }

    static MessageType named(Protocol protocol, String name) {
        MessageType type = Table.of(protocol).find(name);
        if (type == null) {
            throw new IllegalArgumentException(
                    "no " + protocol.id() + " layout is named " + FieldException.quote(name));
        }
        return type;
    }

    private static ByteBuf payload(MessageType type, Map<String, ?> fields, SbpVersion version) {
        return PayloadBuilder.build(type, fields, null, version, false).finish(0, new byte[0]);
    }
}
