package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

/** Every binary layout against random payloads, and the tables against the specifications' lists. */
class LayoutsTest {
    private static final int PAYLOADS_PER_LAYOUT = 20;

    private static Frame frame(Protocol protocol, int type, byte[] data, int length) {
        ByteBuf payload = Unpooled.wrappedBuffer(data, 0, length);
        return switch (protocol) {
            case SBP -> Frames.sbp(type, 7, payload);
            case UBX -> Frames.ubx(type, payload);
            case NE -> Frames.ne(type, payload, true);
            default -> Frames.rtcm3(payload.setShort(0, type << 4 | (data[1] & 15)));
        };
    }

    /** Some bytes are made 0, so that counts and masks come out small, and some 0xFF, so that floats come out NaN. */
    private static byte[] noise(Random random, int length) {
        byte[] data = new byte[length + Wire.SLACK];
        double zeros = random.nextDouble();
        for (int i = 0; i < length; i++) {
            data[i] = (byte)
                    (random.nextDouble() < zeros
                            ? 0
                            : random.nextInt(4) == 0 ? 0xFF : random.nextInt(1 << (1 + random.nextInt(8))));
        }
        return data;
    }

    @ParameterizedTest
    @EnumSource(names = {"SBP", "UBX", "RTCM3", "NE"})
    void everyLayoutRoundTripsRandomPayloads(Protocol protocol) {
        Random random = new Random(1);
        for (MessageType type : Table.of(protocol).messages) {
            for (Layout layout : type.layouts()) {
                int found = 0;
                for (int attempt = 0; found < PAYLOADS_PER_LAYOUT; attempt++) {
                    assertThat(attempt)
                            .as("payloads for %s %s", type.name, layout.name())
                            .isLessThan(200_000);
                    int room = protocol == Protocol.SBP ? random.nextInt(256) : 2 + random.nextInt(700);
                    byte[] data = noise(random, room);
                    int[] spans = layout.struct().locate(data, type.firstBit(), 8 * room);
                    if (spans != null) {
                        found++;
                        roundTrip(
                                type,
                                layout,
                                frame(protocol, type.type, data, (type.firstBit() + Struct.size(spans) + 7) / 8),
                                new Message(type, layout, data, room, spans));
                    }
                }
            }
        }
    }

    private static void roundTrip(MessageType type, Layout layout, Frame frame, Message message) {
        String json = Json.text(frame);
        assertThat(Json.MAPPER.readTree(json).has("fields")).as(json).isTrue();
        assertThat(Json.READER.read(json).bytes()).as(json).isEqualTo(frame.bytes());

        // An earlier layout may have taken the frame, so this one is also written and read by itself.
        JsonBytes out = new JsonBytes();
        out.add(JsonBytes.ascii(
                "{\"protocol\":\"%s\",\"sender\":7,\"type\":%d,\"layout\":\"%s\",\"padding\":%d,\"fields\":"
                        .formatted(frame.protocol().id(), type.type, layout.name(), message.padding())));
        int start = out.size;
        new FieldsJson(out, true).members(message.struct, message.data, message.start, message.spans);
        out.enclose(start, '{', '}');
        String own = new String(out.add('}').bytes, 0, out.size, StandardCharsets.UTF_8);
        assertThat(Json.READER.read(own).bytes()).as(own).isEqualTo(frame.bytes());
        assertThat(message.toMap().keySet()).containsExactlyElementsOf(message.names());
    }

    @ParameterizedTest
    @EnumSource(names = {"SBP", "UBX", "RTCM3", "NE"})
    void aPayloadOfAnyLengthRoundTrips(Protocol protocol) {
        Random random = new Random(2);
        JsonWriter writer = new JsonWriter();
        for (int type : Catalogue.types(protocol)) {
            for (int i = 0; i < 30; i++) {
                int length = (protocol == Protocol.RTCM3 ? 2 : 0) + (i < 10 ? i : random.nextInt(254));
                Frame frame = frame(protocol, type, noise(random, length), length);
                String json =
                        Json.text(writer.sbpVersion(List.of(SbpVersion.values()).get(i % 3))
                                .write(frame));
                assertThat(Json.READER.read(json).bytes()).as(json).isEqualTo(frame.bytes());
            }
        }
    }

    @Test
    void everySbpMessageHasItsNameRoleAndFields() {
        JsonNode spec = Json.spec("sbp-layouts.json");
        assertThat(spec.get("messages")).hasSize(242);
        for (JsonNode message : spec.get("messages")) {
            MessageType type = Catalogue.find(Protocol.SBP, message.get("dec").asInt());
            assertThat(type).as(message.get("name").asString()).isNotNull();
            assertThat(type.name).isEqualTo(message.get("name").asString());
            assertThat(type.role.name().toLowerCase(Locale.ROOT))
                    .isEqualTo(message.get("role").asString());
            assertThat(type.layouts()[0].struct().fields)
                    .extracting(field -> field.name)
                    .containsExactlyElementsOf(message.get("fields")
                            .valueStream()
                            .map(field -> field.get("name").asString())
                            .toList());
            if (message.has("dangerous") || message.has("dangerous_toward_device")) {
                assertThat(Catalogue.isDangerous(Protocol.SBP, type.type))
                        .as(type.name)
                        .isTrue();
            }
            if (message.has("may_expose_secrets")) {
                assertThat(Catalogue.mayHoldSecrets(Protocol.SBP, type.type))
                        .as(type.name)
                        .isTrue();
            }
            List<JsonNode> forms = new ArrayList<>(message.path("other_layouts").values());
            forms.add(message);
            forms.forEach(form -> assertFitsExactly(type, form.get("length").asString()));
        }
    }

    @Test
    void everyUbxVariantAndKeyHasALayout() {
        JsonNode spec = Json.spec("ubx-layouts.json");
        assertThat(spec.get("messages"))
                .filteredOn(message -> message.get("in_ublox5").asBoolean())
                .hasSize(85);
        for (JsonNode message : spec.get("messages")) {
            int id = Integer.decode(message.get("class").asString()) << 8
                    | Integer.decode(message.get("id").asString());
            assertThat(Catalogue.name(Protocol.UBX, id))
                    .isEqualTo(message.get("name").asString());
            for (String length : message.get("length").asString().split(" or ", -1)) {
                assertFitsExactly(Catalogue.find(Protocol.UBX, id), length);
            }
        }
        for (JsonNode key : spec.get("config_keys")) {
            long id = Catalogue.configKey(key.get("name").asString());
            assertThat(id).isEqualTo(Long.decode(key.get("key").asString()));
            assertThat(ConfigKeys.KNOWN.value(id).width).isEqualTo(8 * ConfigKeys.size(id));
        }
    }

    /** Checks a length such as {@code 20}, or the least of {@code 8+12*N}, with each value that may select a layout. */
    private static void assertFitsExactly(MessageType type, String formula) {
        String constant = formula.split("\\+", -1)[0];
        int least = constant.matches("\\d+") ? Integer.parseInt(constant) : 0;
        boolean named = Arrays.stream(type.layouts())
                .flatMap(layout -> Arrays.stream(layout.struct().fields))
                .anyMatch(field -> field.kind == Kind.TEXTZ);
        int length = least + (named && formula.contains("+") ? 1 : 0);
        assertThat(IntStream.of(0, 1, 2, 0xFF00))
                .as("%s of %s bytes", type.name, formula)
                .anyMatch(selector -> {
                    byte[] data = new byte[length + Wire.SLACK];
                    Unpooled.wrappedBuffer(data).setShortLE(0, selector);
                    Message message = type.read(data, length, SbpVersion.V0_15);
                    return message != null && message.extra().length == 0;
                });
    }

    @Test
    void theRtcmTableHasEveryPromisedMessage() {
        List<Integer> promised =
                new ArrayList<>(List.of(1019, 1020, 1029, 1033, 1041, 1042, 1044, 1045, 1046, 1230, 4062));
        IntStream.rangeClosed(1001, 1013).forEach(promised::add);
        IntStream.rangeClosed(1057, 1068).forEach(promised::add);
        IntStream.rangeClosed(1071, 1137)
                .filter(n -> n % 10 >= 1 && n % 10 <= 7)
                .forEach(promised::add);
        assertThat(Catalogue.types(Protocol.RTCM3)).containsExactlyInAnyOrderElementsOf(promised);
    }
}
