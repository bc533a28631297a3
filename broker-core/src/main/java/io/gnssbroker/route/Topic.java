package io.gnssbroker.route;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import java.util.Objects;

/**
 * Where a frame is published: {@code SOURCE/PROTOCOL/SENDER/MESSAGE}.
 *
 * @param sender a decimal id, an NMEA talker, or {@link #ABSENT}
 * @param message the message's name, or its decimal type if it has none
 * @param type the numeric type, or {@link Frame#NONE}
 */
public record Topic(String source, Protocol protocol, String sender, String message, int type) {
    /** Stands for a level that a frame has nothing for. */
    public static final String ABSENT = "-";

    public static Topic of(String source, Frame frame) {
        if (frame.protocol() == Protocol.NMEA) {
            String talker = Objects.requireNonNullElse(frame.talker(), ABSENT);
            return new Topic(source, Protocol.NMEA, talker, Objects.requireNonNull(frame.sentenceName()), Frame.NONE);
        }
        return of(source, frame.protocol(), frame.sender(), frame.type());
    }

    /** Makes the topic of a binary frame; {@code sender} and {@code type} may be {@link Frame#NONE}. */
    public static Topic of(String source, Protocol protocol, int sender, int type) {
        String name = type == Frame.NONE ? null : Catalogue.name(protocol, type);
        return new Topic(source, protocol, level(sender), name != null ? name : level(type), type);
    }

    private static String level(int number) {
        return number == Frame.NONE ? ABSENT : Integer.toString(number);
    }

    @Override
    public String toString() {
        return source + '/' + protocol.id() + '/' + sender + '/' + message;
    }
}
