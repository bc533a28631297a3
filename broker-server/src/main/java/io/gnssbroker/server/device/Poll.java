package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.message.Sentence;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.Question;
import io.gnssbroker.server.device.ubx.Aiding;
import io.gnssbroker.server.device.ubx.Ublox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A request for one message, which changes nothing on the receiver. */
public interface Poll {
    /** Returns the reply, which for some messages is several frames. This blocks. */
    List<Frame> run(Conversation conversation) throws IOException;

    /**
     * Reads {@code MON-VER}, {@code CFG-MSG msgClass=1 msgID=7}, {@code GGA} or {@code PUBX,00}.
     *
     * @throws IllegalArgumentException if it is none of those
     */
    static Poll parse(String text) {
        List<String> words = FieldText.words(text);
        if (words.isEmpty()) {
            throw new IllegalArgumentException("name a message to poll, such as MON-VER, GGA or PUBX,00");
        }
        String name = Order.plain(words.get(0)).replaceFirst("^\\$", "");
        Map<String, Object> fields = FieldText.fields(words.subList(1, words.size()));
        if (fields.isEmpty() && name.matches("PUBX,0[0-9]")) {
            return conversation -> List.of(conversation.ask(proprietary(name)));
        } else if (fields.isEmpty() && name.matches("[A-Z]{3}")) {
            return conversation -> sentences(conversation, name);
        } else if (fields.isEmpty() && name.matches("AID-(EPH|ALM)")) {
            return conversation -> new Aiding(new Ublox(conversation)).pollEachSatellite(name);
        }
        Frame poll = ubx(name, fields);
        return conversation -> List.of(new Ublox(conversation).poll(poll));
    }

    private static Frame ubx(String name, Map<String, ?> fields) {
        Frame frame = Order.named(name, fields);
        if (frame.protocol() != Protocol.UBX) {
            throw new IllegalArgumentException(
                    name + " cannot be polled; UBX messages, GGA and the like, and PUBX,00 can");
        } else if (fields.isEmpty() && !name.startsWith("CFG-")) {
            return Ublox.emptyPoll(name);
        }
        // Any other layout would set something.
        Message built = Messages.read(frame);
        if (built == null || !built.layout().startsWith("poll")) {
            throw new IllegalArgumentException(name + " has no poll with these fields; give only those that select,"
                    + " as in 'CFG-MSG msgClass=1 msgID=7', or use 'send'");
        }
        return frame;
    }

    /** Returns the poll of a sentence such as {@code PUBX,00}. */
    static Question<Frame> proprietary(String name) {
        String id = name.substring(name.indexOf(',') + 1);
        return new Question<>("a poll of " + name, Frames.nmea(name), frame -> {
            List<String> values =
                    "PUBX".equals(frame.sentenceName()) ? Sentence.of(frame).values() : List.of();
            return values.size() > 1 && values.get(0).equals(id) ? frame : null;
        });
    }

    private static List<Frame> sentences(Conversation conversation, String name) throws IOException {
        // A receiver of several constellations answers only the poll for its own talker, GN.
        List<Frame> polls = List.of(Frames.nmea("EIGPQ," + name), Frames.nmea("EIGNQ," + name));
        List<Frame> parts = new ArrayList<>();
        return conversation.ask(new Question<>("a poll of " + name, polls, frame -> {
            if (!name.equals(frame.sentenceName())) {
                return null;
            }
            List<String> values = Sentence.of(frame).values();
            if (!name.equals("GSV") || values.size() < 2) {
                return List.of(frame);
            }
            // GSV comes in parts, which start with their count and their own number.
            if (!values.get(1).equals(Integer.toString(parts.size() + 1))) {
                parts.clear();
            }
            if (values.get(1).equals(Integer.toString(parts.size() + 1))) {
                parts.add(frame);
            }
            return values.get(0).equals(Integer.toString(parts.size())) ? parts : null;
        }));
    }
}
