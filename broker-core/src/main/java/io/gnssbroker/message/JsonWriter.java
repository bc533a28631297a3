package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes frames as JSON objects in UTF-8. Objects gather in the writer until they are drained. No frame is released,
 * and none can make it fail: what no layout fits is written as {@code payload}. A writer belongs to one thread.
 *
 * <pre>{@code
 * writer.write(frame, envelope).newline().drainTo(buffer);
 * }</pre>
 */
public final class JsonWriter {
    static final String NE_NO_CRC = "none";
    static final String NE_CRC = "crc24q";
    static final String NE_CRC_REVERSED = "crc24q-big-endian";

    private static final byte[] OFFSET = JsonBytes.ascii("{\"offset\":");
    private static final byte[] LENGTH = JsonBytes.ascii(",\"length\":");
    private static final byte[] TOPIC = JsonBytes.ascii("{\"topic\":");
    private static final byte[] SOURCE = JsonBytes.ascii(",\"source\":");
    private static final byte[] TIME = JsonBytes.ascii(",\"time\":\"");
    private static final byte[] PEER = JsonBytes.ascii(",\"peer\":");
    private static final byte[] TYPE = JsonBytes.ascii(",\"type\":");
    private static final byte[] SENTENCE = JsonBytes.ascii(",\"sentence\":");
    private static final byte[] CHECKSUM = JsonBytes.ascii(",\"checksum\":");
    private static final byte[] PREAMBLE = JsonBytes.ascii("{\"preamble\":85,\"msg_type\":");
    private static final byte[] SENDER = JsonBytes.ascii(",\"sender\":");
    private static final byte[] CRC = JsonBytes.ascii(",\"crc\":");

    private static final int NE_CHECKSUM_KIND = 4;
    private static final int SECONDS_PER_DAY = 86_400;

    private final JsonBytes out = new JsonBytes();
    private final FieldsJson fields = new FieldsJson(out, true);
    private final FieldsJson flatFields = new FieldsJson(out, false);
    private final SentenceJson sentences = new SentenceJson(out);
    private final Map<Protocol, byte[]> protocolAndSender = new EnumMap<>(Protocol.class);

    /** Holds the payload being written, unless that is longer. */
    private final byte[] scratch = new byte[4096];

    private boolean withPayload;
    private SbpVersion version = SbpVersion.CURRENT;

    /** Makes an empty writer that adds no payloads and expects current SBP. */
    public JsonWriter() {
        for (Protocol protocol : Protocol.values()) {
            protocolAndSender.put(protocol, JsonBytes.ascii(",\"protocol\":\"" + protocol.id() + "\",\"sender\":"));
        }
    }

    /** Sets whether the following frames get {@code payload} even where they have {@code fields}. */
    public JsonWriter payload(boolean withPayload) {
        this.withPayload = withPayload;
        return this;
    }

    /** Sets the generation of SBP that the following frames are in. */
    public JsonWriter sbpVersion(SbpVersion version) {
        this.version = version;
        return this;
    }

    /** Writes a frame with its {@code offset} and {@code length} in its stream. */
    public JsonWriter write(Frame frame) {
        out.add(OFFSET).number(frame.offset()).add(LENGTH).number(frame.length());
        return content(frame);
    }

    /** Writes a frame with its {@code topic}, {@code source}, {@code time} and any {@code peer}. */
    public JsonWriter write(Frame frame, Envelope envelope) {
        open(envelope);
        return content(frame);
    }

    /**
     * Writes a message of the protocol {@code nav}, which has no frame.
     *
     * @param envelope null to write none
     * @param sender as in its topic
     * @param tree maps, lists, strings, numbers, booleans and nulls
     */
    public JsonWriter writeNav(@Nullable Envelope envelope, String sender, String name, Map<String, ?> tree) {
        int start = out.size;
        if (envelope != null) {
            open(envelope);
        }
        protocol(Protocol.NAV);
        if (sender.chars().allMatch(Character::isDigit) && !sender.startsWith("0")) {
            out.add(JsonBytes.ascii(sender));
        } else {
            out.tree(sender.equals("-") ? null : sender);
        }
        out.add(TYPE).string(name).add(FieldsJson.NAME).string(name);
        out.add(FieldsJson.FIELDS).tree(tree).enclose(start, '{', '}');
        return this;
    }

    /** Writes an SBP frame in the flat form of libsbp's {@code sbp2json}, where 64-bit integers are numbers. */
    public JsonWriter writeFlat(Frame frame) {
        if (frame.protocol() != Protocol.SBP) {
            throw new IllegalArgumentException(frame + " is not SBP");
        }
        ByteBuf payload = frame.payload();
        int length = payload.readableBytes();
        byte[] data = copy(payload);
        out.add(PREAMBLE)
                .number(frame.type())
                .add(SENDER)
                .number(frame.sender())
                .add(LENGTH)
                .number(length);
        out.add(FieldsJson.PAYLOAD).base64(data, 0, length);
        out.add(CRC).number(frame.content().getUnsignedShortLE(frame.length() - 2));
        MessageType type = Catalogue.find(Protocol.SBP, frame.type());
        Message message = type == null ? null : type.read(data, length, version);
        if (message != null) {
            flatFields.members(message.struct, data, 0, message.spans);
        }
        out.add('}');
        return this;
    }

    /** Ends a line. */
    public JsonWriter newline() {
        out.add('\n');
        return this;
    }

    /** Returns how many bytes wait to be drained. */
    public int size() {
        return out.size;
    }

    /** Appends what was written to {@code buffer}, and empties the writer. */
    public void drainTo(ByteBuf buffer) {
        buffer.writeBytes(out.bytes, 0, out.size);
        out.clear();
    }

    /** Writes what was written to {@code stream}, and empties the writer. */
    public void drainTo(OutputStream stream) throws IOException {
        stream.write(out.bytes, 0, out.size);
        out.clear();
    }

    /** Returns what was written, and empties the writer. */
    public byte[] drain() {
        byte[] bytes = Arrays.copyOf(out.bytes, out.size);
        out.clear();
        return bytes;
    }

    private void open(Envelope envelope) {
        out.add(TOPIC).string(envelope.topic()).add(SOURCE).string(envelope.source());
        Instant time = envelope.time();
        LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(time.getEpochSecond(), SECONDS_PER_DAY));
        int second = Math.floorMod(time.getEpochSecond(), SECONDS_PER_DAY);
        out.add(TIME)
                .digits(date.getYear(), 4)
                .add('-')
                .digits(date.getMonthValue(), 2)
                .add('-')
                .digits(date.getDayOfMonth(), 2);
        out.add('T')
                .digits(second / 3600, 2)
                .add(':')
                .digits(second / 60 % 60, 2)
                .add(':')
                .digits(second % 60, 2);
        out.add('.').digits(time.getNano() / 1000, 6).add('Z').add('"');
        if (envelope.peer() != null) {
            out.add(PEER).string(envelope.peer());
        }
    }

    private JsonBytes protocol(Protocol protocol) {
        return out.add(Objects.requireNonNull(protocolAndSender.get(protocol)));
    }

    private JsonWriter content(Frame frame) {
        protocol(frame.protocol());
        if (frame.protocol() == Protocol.NMEA) {
            sentence(frame);
        } else {
            binary(frame);
        }
        out.add('}');
        return this;
    }

    private void binary(Frame frame) {
        if (frame.sender() == Frame.NONE) {
            out.addNull();
        } else {
            out.number(frame.sender());
        }
        MessageType type = Catalogue.find(frame.protocol(), frame.type());
        if (type != null) {
            out.add(type.jsonTypeAndName());
        } else if (frame.type() == Frame.NONE) {
            out.add(TYPE).addNull().add(FieldsJson.NAME).addNull();
        } else {
            out.add(TYPE)
                    .number(frame.type())
                    .add(FieldsJson.NAME)
                    .add('"')
                    .number(frame.type())
                    .add('"');
        }
        if (frame.protocol() == Protocol.NE) {
            out.add(CHECKSUM).string(neChecksum(frame));
        }
        ByteBuf payload = frame.payload();
        fields.content(type, copy(payload), payload.readableBytes(), version, withPayload);
    }

    private static String neChecksum(Frame frame) {
        if (frame.content().getByte(NE_CHECKSUM_KIND) == 0) {
            return NE_NO_CRC;
        }
        int at = frame.length() - 3;
        int lowByteFirst =
                Frames.ne(frame.type(), frame.payload(), true).content().getMedium(at);
        return frame.content().getMedium(at) == lowByteFirst ? NE_CRC : NE_CRC_REVERSED;
    }

    private void sentence(Frame frame) {
        Sentence sentence = Sentence.of(frame);
        byte[] text = sentence.text;
        int name = sentence.nameStart();
        if (name == 0) {
            out.addNull();
        } else {
            out.string(text, 0, name, false);
        }
        out.add(TYPE).string(text, name, sentence.addressEnd(), false);
        out.add(FieldsJson.NAME).string(text, name, sentence.addressEnd(), false);
        sentences.content(sentence);
        if (withPayload) {
            out.add(FieldsJson.PAYLOAD).base64(text, 0, text.length);
        }
        out.add(SENTENCE).string(frame.bytes(), 0, frame.length(), false);
    }

    private byte[] copy(ByteBuf payload) {
        if (payload.readableBytes() + Wire.SLACK > scratch.length) {
            return Wire.copy(payload);
        }
        payload.getBytes(0, scratch, 0, payload.readableBytes());
        return scratch;
    }
}
