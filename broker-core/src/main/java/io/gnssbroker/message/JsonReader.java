package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.frame.Protocol;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** Turns the JSON of a frame back into the frame. It reads what {@link JsonWriter} writes, in both forms. Thread-safe. */
public final class JsonReader {
    /** The sender that SBP tools use for a host. */
    private static final int HOST_SENDER = 0x42;

    private static final Framing LENIENT_NMEA =
            Framing.of(Set.of(Protocol.NMEA)).withOptionalNmeaChecksum();
    private static final Set<String> FLAT_KEYS =
            Set.of("preamble", "msg_type", "msg_name", "sender", "length", "payload", "crc");

    private final JsonFactory factory = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            // Python writes NaN and Infinity bare.
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();
    private final SbpVersion version;

    /** Makes a reader that prefers the given generation's layouts where an object names none. */
    public JsonReader(SbpVersion version) {
        this.version = version;
    }

    /**
     * Returns the frame of one JSON object, on the heap. Returns null for what {@code /stream} sends that was never a
     * frame: a notice, a FIX or a SKY.
     *
     * @throws IllegalArgumentException with the field and the reason, if the object gives no frame
     */
    public @Nullable Frame read(String json) {
        Map<?, ?> object = parse(json);
        // The loggers of Piksi's tools wrap each message in an object with the time.
        if (!object.containsKey("msg_type")
                && object.get("data") instanceof Map<?, ?> inner
                && inner.containsKey("msg_type")) {
            object = inner;
        }
        if (object.containsKey("msg_type")) {
            return flat(object);
        } else if (object.containsKey("event") || Protocol.NAV.id().equals(object.get("protocol"))) {
            return null;
        } else if (object.get("protocol") == null && object.get("sentence") != null) {
            return nmea(object);
        }
        Protocol protocol = Protocol.of(required(object, "protocol", JsonReader::string));
        return switch (protocol) {
            case NMEA -> nmea(object);
            case RAW -> only(required(object, "payload", JsonReader::base64), Framing.of(Set.of(protocol)), "payload");
            default -> binary(protocol, object);
        };
    }

    private Frame binary(Protocol protocol, Map<?, ?> object) {
        int type = type(protocol, object);
        ByteBuf payload = payload(protocol, type, object, version, true);
        return switch (protocol) {
            case SBP -> Frames.sbp(type, sender(object), payload);
            case UBX -> Frames.ubx(type, payload);
            case NE -> ne(type, payload, optional(object, "checksum", JsonReader::string, JsonWriter.NE_CRC));
            default -> Frames.rtcm3(payload);
        };
    }

    /** Builds the payload from {@code fields}, {@code layout}, {@code padding} and {@code extra}, or else takes {@code payload}. */
    static ByteBuf payload(Protocol protocol, int type, Map<?, ?> object, SbpVersion version, boolean strict) {
        if (object.get("fields") == null) {
            if (object.get("payload") == null) {
                throw new FieldException("the object has neither fields nor payload");
            }
            return Unpooled.wrappedBuffer(required(object, "payload", JsonReader::base64));
        }
        MessageType message = Catalogue.find(protocol, type);
        if (message == null) {
            throw new FieldException(
                    protocol.id() + " type " + type + " has no layout; give payload in place of fields");
        }
        String layout = object.get("layout") == null ? null : required(object, "layout", JsonReader::string);
        return PayloadBuilder.build(message, required(object, "fields", Values::map), layout, version, strict)
                .finish(
                        optional(object, "padding", Values::integer, 0L),
                        optional(object, "extra", JsonReader::base64, new byte[0]));
    }

    private static int type(Protocol protocol, Map<?, ?> object) {
        if (object.get("type") == null) {
            if (object.get("name") == null) {
                throw new FieldException("the object has neither type nor name");
            }
            return required(object, "name", name -> Messages.named(protocol, name.toString()).type);
        }
        int type = required(object, "type", JsonReader::u16);
        MessageType named =
                object.get("name") instanceof String name ? Table.of(protocol).find(name) : null;
        if (named != null && named.type != type) {
            throw new FieldException(named.name + " is type " + named.type + ", not " + type).in("name");
        }
        return type;
    }

    private static int sender(Map<?, ?> object) {
        return optional(object, "sender", JsonReader::u16, HOST_SENDER);
    }

    /** Like libsbp's json2sbp, this takes the payload if there is one. */
    private Frame flat(Map<?, ?> object) {
        int type = required(object, "msg_type", JsonReader::u16);
        Map<?, ?> fields = new LinkedHashMap<>(object);
        fields.keySet().removeAll(FLAT_KEYS);
        Map<?, ?> content =
                object.get("payload") != null ? Map.of("payload", object.get("payload")) : Map.of("fields", fields);
        return Frames.sbp(type, sender(object), payload(Protocol.SBP, type, content, version, true));
    }

    private static Frame ne(int type, ByteBuf payload, String checksum) {
        if (!List.of(JsonWriter.NE_NO_CRC, JsonWriter.NE_CRC, JsonWriter.NE_CRC_REVERSED)
                .contains(checksum)) {
            throw FieldException.expected("none, crc24q or crc24q-big-endian", checksum)
                    .in("checksum");
        }
        Frame frame = Frames.ne(type, payload, !checksum.equals(JsonWriter.NE_NO_CRC));
        if (!checksum.equals(JsonWriter.NE_CRC_REVERSED)) {
            return frame;
        }
        byte[] bytes = frame.bytes();
        Unpooled.wrappedBuffer(bytes)
                .setMedium(bytes.length - 3, frame.content().getMediumLE(bytes.length - 3));
        return only(bytes, Framing.of(Set.of(Protocol.NE)), "payload");
    }

    private static Frame nmea(Map<?, ?> object) {
        if (object.get("sentence") != null) {
            String sentence = required(object, "sentence", JsonReader::string);
            return only(
                    (sentence.endsWith("\n") ? sentence : sentence + "\r\n").getBytes(StandardCharsets.UTF_8),
                    LENIENT_NMEA,
                    "sentence");
        }
        String name = required(
                object, object.get("name") == null && object.get("type") != null ? "type" : "name", JsonReader::string);
        String talker = optional(object, "sender", JsonReader::string, name.startsWith("P") ? "" : "GP");
        if (object.get("fields") == null && object.get("values") != null) {
            return required(
                    object, "values", values -> SentenceBuilder.build(talker + name, Values.list(Kind.WORD, values)));
        }
        return SentenceBuilder.build(
                talker, Messages.named(Protocol.NMEA, name), required(object, "fields", Values::map));
    }

    private static Frame only(byte[] bytes, Framing framing, String key) {
        List<Frame> frames = Frames.split(bytes, framing);
        if (frames.size() != 1 || frames.get(0).length() != bytes.length) {
            throw new FieldException("it is not one whole frame with a valid checksum").in(key);
        }
        return frames.get(0);
    }

    private static <T> T required(Map<?, ?> object, String key, Function<Object, T> convert) {
        Object value = object.get(key);
        try {
            if (value == null) {
                throw new FieldException("it is missing or null");
            }
            return convert.apply(value);
        } catch (FieldException e) {
            throw e.in(key);
        }
    }

    private static <T> T optional(Map<?, ?> object, String key, Function<Object, T> convert, T otherwise) {
        return object.get(key) == null ? otherwise : required(object, key, convert);
    }

    private static String string(Object value) {
        if (value instanceof String text) {
            return text;
        }
        throw FieldException.expected("a string", value);
    }

    private static byte[] base64(Object value) {
        return Values.bytes(Kind.BASE64, value);
    }

    private static int u16(Object value) {
        long number = Values.integer(value);
        if (number >>> Short.SIZE != 0) {
            throw new FieldException(number + " is outside 0 to 65535");
        }
        return (int) number;
    }

    private Map<?, ?> parse(String json) {
        try (JsonParser parser = factory.createParser(ObjectReadContext.empty(), json)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new IllegalArgumentException("expected a JSON object");
            }
            Map<?, ?> object = object(parser);
            if (parser.nextToken() != null) {
                throw new IllegalArgumentException("more follows the JSON object; put one on each line");
            }
            return object;
        } catch (JacksonException e) {
            String where = e.getLocation() == null
                    ? ""
                    : " at column " + e.getLocation().getColumnNr();
            String why = String.valueOf(e.getOriginalMessage())
                    .replaceFirst("(?s) \\((start marker|for \\w+ starting).*", "");
            throw new IllegalArgumentException("not valid JSON" + where + ": " + why.replaceAll("\\p{Cc}", "?"), e);
        }
    }

    private static Map<?, ?> object(JsonParser parser) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (String name = parser.nextName(); name != null; name = parser.nextName()) {
            parser.nextToken();
            object.put(name, value(parser));
        }
        return object;
    }

    private static @Nullable Object value(JsonParser parser) {
        return switch (parser.currentToken()) {
            case START_OBJECT -> object(parser);
            case START_ARRAY -> {
                List<@Nullable Object> list = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    list.add(value(parser));
                }
                yield list;
            }
            case VALUE_STRING -> parser.getString();
            case VALUE_NUMBER_INT -> integer(parser);
            case VALUE_NUMBER_FLOAT -> (Object) parser.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> (Object) parser.getBooleanValue();
            default -> null;
        };
    }

    private static Object integer(JsonParser parser) {
        if (parser.getNumberType() != JsonParser.NumberType.INT) {
            return parser.getBigIntegerValue();
        }
        // jq writes a negative zero as -0.
        return parser.getIntValue() == 0 && parser.getString().startsWith("-")
                ? (Object) (-0.0)
                : (Object) parser.getIntValue();
    }
}
