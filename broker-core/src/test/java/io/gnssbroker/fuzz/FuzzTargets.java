package io.gnssbroker.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framer;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.ForwardedStreams;
import io.gnssbroker.message.JsonReader;
import io.gnssbroker.message.JsonWriter;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.message.SbpVersion;
import io.gnssbroker.nav.Navigator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Jazzer's targets. The decoders' targets add the checksums themselves, which a fuzzer would never guess. Run one at a
 * time:
 *
 * <pre>JAZZER_FUZZ=1 mvn test -pl broker-core -Dtest=FuzzTargets#sbp -Djazzer.instrument='io.gnssbroker.**'</pre>
 */
class FuzzTargets {
    private static final String DURATION = "2m";
    private static final JsonReader READER = new JsonReader(SbpVersion.CURRENT);
    private static final List<String> SENTENCES = List.of(
            "GPGGA,092725.00,4717.11399,N,00833.91590,E,1,8,1.01,499.6,M,48.0,M,,0",
            "GNRMC,083559.00,A,4717.11437,S,00833.91522,W,0.004,77.52,091202,,,A,V",
            "GNGSA,A,3,23,29,07,,,,,,,,,,1.94,1.18,1.54,1\nGAGSV,1,1,02,10,07,189,,05,05,220,41,7",
            "GPZDA,082710.00,16,09,2002,00,00\nGPVTG,77.52,T,,M,0.004,N,0.008,K,A\nGPTXT,01,01,02,a,b",
            "PUBX,03,1,23,-,,,45,010\nPUBX,00,081350.00,4717.1,N,00833.9,E,546.5,G3");

    static Stream<byte[]> sentences() {
        return SENTENCES.stream().map(text -> text.getBytes(UTF_8));
    }

    static Stream<byte[]> streams() {
        return frames().map(Frame::bytes);
    }

    static Stream<byte[]> objects() {
        return frames().map(frame -> new JsonWriter().write(frame).drain())
                .map(json -> new String(json, UTF_8)
                        .replaceFirst(",\"sentence\":.*", "}")
                        .getBytes(UTF_8));
    }

    private static Stream<Frame> frames() {
        ByteBuf zeros = Unpooled.wrappedBuffer(new byte[62]);
        return Stream.concat(
                SENTENCES.stream().flatMap(String::lines).map(Frames::nmea),
                Stream.of(
                        Frames.sbp(0x004A, 1, zeros),
                        Frames.sbp(0x00AD, 1, zeros),
                        Frames.ubx(0x0135, zeros),
                        Messages.ubx("CFG-VALSET", Map.of("group", List.of(Map.of("keyID", "CFG_RATE_MEAS")))),
                        Messages.rtcm3(1077, Map.of("satellite_mask", 1, "signal_mask", 1, "cell_mask", 1)),
                        Messages.rtcm3(4062, Map.of("msg_type", 0xFFFF, "message", new byte[4])),
                        Frames.ne(0x0200, zeros, true),
                        Messages.ne("VERSION", Map.of(), false)));
    }

    /** However a stream is cut into reads, the frames are the same, and every byte is in one or is counted. */
    @MethodSource("streams")
    @FuzzTest(maxDuration = DURATION)
    void framer(byte[] data) {
        List<String> whole = Frames.split(data).stream()
                .map(frame -> frame.offset() + "+" + frame.length())
                .toList();
        List<String> cut = new ArrayList<>();
        long[] framed = {0};
        Consumer<Frame> out = frame -> {
            cut.add(frame.offset() + "+" + frame.length());
            framed[0] += frame.length();
            check(List.of(frame));
            frame.release();
        };
        try (Framer framer = new Framer()) {
            for (int from = 0, to; from < data.length; from = to) {
                to = Math.min(data.length, from + 1 + (data[from] & 15));
                framer.feed(Unpooled.wrappedBuffer(Arrays.copyOfRange(data, from, to)), out);
            }
            framer.finish(out);
            assertEquals(whole, cut);
            assertEquals(data.length, framed[0] + framer.skippedBytes());
        }
    }

    @FuzzTest(maxDuration = DURATION)
    void sbp(byte[] data) {
        binary(Protocol.SBP, data, (type, payload) -> Frames.sbp(type, 1, payload));
    }

    @FuzzTest(maxDuration = DURATION)
    void ubx(byte[] data) {
        binary(Protocol.UBX, data, Frames::ubx);
    }

    @FuzzTest(maxDuration = DURATION)
    void rtcm3(byte[] data) {
        binary(Protocol.RTCM3, data, (type, payload) -> {
            ByteBuf numbered = Unpooled.buffer()
                    .writeByte(type >> 4)
                    .writeBytes(payload)
                    .writeZero(payload.capacity() == 0 ? 1 : 0);
            Frame frame = Frames.rtcm3(numbered.setByte(1, type << 4 | (numbered.getByte(1) & 15)));
            numbered.release();
            return frame;
        });
    }

    @FuzzTest(maxDuration = DURATION)
    void ne(byte[] data) {
        binary(Protocol.NE, data, (type, payload) -> Frames.ne(type, payload, true));
    }

    @MethodSource("sentences")
    @FuzzTest(maxDuration = DURATION)
    void nmea(byte[] data) {
        List<Frame> frames = new ArrayList<>();
        for (String line : new String(data, ISO_8859_1).split("\n", -1)) {
            try {
                frames.add(Frames.nmea(line));
            } catch (IllegalArgumentException notASentence) {
                // The framer would not have let it through.
            }
        }
        check(frames);
    }

    /** Any text gives a frame or a reason. */
    @MethodSource("objects")
    @FuzzTest(maxDuration = DURATION)
    void json(byte[] data) {
        Frame frame;
        try {
            frame = READER.read(new String(data, UTF_8));
        } catch (IllegalArgumentException refused) {
            // A subclass such as NumberFormatException would reach the user with no field named.
            assertFalse(refused instanceof NumberFormatException, refused::toString);
            return;
        }
        check(frame == null ? List.of() : List.of(frame));
    }

    /** The data is a run of: an index into the table, a length, and that much payload. */
    private static void binary(Protocol protocol, byte[] data, BiFunction<Integer, ByteBuf, Frame> framing) {
        List<Integer> types = Catalogue.types(protocol);
        List<Frame> frames = new ArrayList<>();
        for (int at = 0; at + 2 <= data.length; at += 2 + (data[at + 1] & 0xFF)) {
            byte[] payload = Arrays.copyOfRange(data, at + 2, at + 2 + (data[at + 1] & 0xFF));
            frames.add(framing.apply(types.get((data[at] & 0xFF) % types.size()), Unpooled.wrappedBuffer(payload)));
        }
        check(frames);
    }

    /** Nothing throws, and each frame's JSON is valid and encodes back. */
    private static void check(List<Frame> frames) {
        JsonWriter writer = new JsonWriter();
        Navigator navigator = new Navigator(message -> {
            message.writeTo(writer, null);
            assertNull(READER.read(new String(writer.drain(), UTF_8)));
        });
        try (ForwardedStreams forwarded = new ForwardedStreams()) {
            for (Frame frame : frames) {
                SbpVersion version = frame.length() % 2 == 0 ? SbpVersion.CURRENT : SbpVersion.V0_15;
                String json = new String(writer.sbpVersion(version).write(frame).drain(), UTF_8);
                assertArrayEquals(frame.bytes(), READER.read(json).bytes(), json);
                Message message = Messages.read(frame, version);
                if (message != null) {
                    assertEquals(message.names(), List.copyOf(message.toMap().keySet()));
                }
                navigator.accept(frame);
                forwarded.accept(frame, Frame::release);
            }
        }
        navigator.flush();
    }
}
