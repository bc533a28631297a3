package io.gnssbroker.frame;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FramerTest {
    private static final String NE_VERSION = "4e45000000020000000000";
    private static final String NE_NAV = "4e4502010003000000010203";

    @ParameterizedTest
    @CsvSource({
        "550b02cc0414703dd018cfefffffefe8fffff01800000000050015dc, SBP, 523, 1228",
        "b5620a0400000e34, UBX, 2564, -1",
        "d300133ed7d30202980edeef34b4bd62ac0941986f33360b98, RTCM3, 1005, 2003",
        "d3000047ea4b, RTCM3, 0, -1",
        "4e45000001020000000000a6771c, NE, 0, -1"
    })
    void theSpecificationsExamplesAreFramedAndBuiltAlike(String hex, Protocol protocol, int type, int sender) {
        Frame frame = Frames.split(hex(hex)).get(0);

        assertThat(List.of(frame.protocol(), frame.type(), frame.sender())).containsExactly(protocol, type, sender);
        Frame built = switch (protocol) {
            case SBP -> Frames.sbp(type, sender, frame.payload());
            case UBX -> Frames.ubx(type, frame.payload());
            case RTCM3 -> Frames.rtcm3(frame.payload());
            default -> Frames.ne(type, frame.payload(), true);
        };
        assertThat(built.bytes()).isEqualTo(hex(hex));
    }

    @Test
    void neFramesWithNoCrcCountOnlyWhenExpected() {
        assertThat(Frames.split(hex(NE_NAV))).isEmpty();
        assertThat(Frames.split(hex(NE_NAV + NE_VERSION + NE_NAV)))
                .extracting(Frame::offset)
                .containsExactly(12L, 23L);
        assertThat(Frames.split(hex(NE_NAV), Framing.of(Set.of(Protocol.NE)))).hasSize(1);
        assertThat(Frames.split(hex("4e450000010200000000001c77a6")))
                .as("CRC high byte first")
                .hasSize(1);
    }

    @Test
    void eachProtocolHasItsLengthLimit() {
        Frame image = Frames.ne(0x0300, Unpooled.wrappedBuffer(new byte[8 << 20]), true);
        Frame ubx = Frames.ubx(0x0215, Unpooled.wrappedBuffer(new byte[16 << 10]));
        Frame sentence = Frames.nmea("GPTXT," + "x".repeat(1012));

        assertThat(Frames.split(Corpus.join(List.of(image, ubx, sentence))))
                .extracting(Frame::length)
                .containsExactly(image.length(), 16_392, 1024);
        assertThat(Frames.split(("$GPTXT,xx" + "x".repeat(1012) + "*63\r\n").getBytes(US_ASCII)))
                .isEmpty();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Frames.sbp(1, 1, Unpooled.wrappedBuffer(new byte[256])))
                .withMessage("SBP payload length is 256 (expected: 0-255)");
    }

    @Test
    void sentencesWithNoChecksumAreAdmittedOnRequestButWrongOnesNever() {
        Framing lenient = Framing.ALL.withOptionalNmeaChecksum();
        byte[] capture = Corpus.bytes("captures/nmea/hp58534a-no-checksums.nmea");
        List<String> sentences = new String(capture, US_ASCII)
                .lines()
                .filter(line -> line.startsWith("$"))
                .toList();

        assertThat(Frames.split(capture, lenient))
                .isNotEmpty()
                .extracting(frame -> "$" + frame.payload().toString(US_ASCII))
                .isEqualTo(sentences);
        assertThat(Frames.split("$GPGLL,,,,,,V,N*65\r\n".getBytes(US_ASCII), lenient))
                .isEmpty();
    }

    @Test
    void onlyTheNamedProtocolsAreLookedForAndRawPassesEverything() {
        byte[] mixed = Corpus.join(List.of(
                Samples.sbp(1, 1), Samples.gga(1, 2, 1), Samples.rtcm(1230, 1, 1000), Samples.rtcm(1230, 2, 1000)));

        assertThat(Frames.split(mixed, Framing.of(Set.of(Protocol.NMEA))))
                .extracting(Frame::sentenceName)
                .containsExactly("GGA");
        assertThat(Corpus.join(Frames.split(mixed, Framing.of(Set.of(Protocol.RAW)))))
                .isEqualTo(mixed);
    }

    @Test
    void aWrongChecksumIsCountedAndTheSearchResumesAtTheNextByte() {
        byte[] wrapper = Samples.forward(1, hex("b5620a0400000e34")).bytes();
        wrapper[wrapper.length - 1]++;
        List<Protocol> found = new ArrayList<>();
        try (Framer framer = new Framer()) {
            framer.feed(Unpooled.wrappedBuffer(wrapper), frame -> {
                found.add(frame.protocol());
                frame.release();
            });

            assertThat(found).containsExactly(Protocol.UBX);
            assertThat(framer.checksumFailures()).isOne();
        }
    }

    @Test
    void aNewSenderChangesNothingElse() {
        for (Frame frame : Corpus.frames("captures/rtcm3/uscl-35-types.rtcm3")) {
            Frame changed =
                    Frames.split(Frames.withSender(frame, 0xABC).bytes()).get(0);

            assertThat(changed.sender()).isEqualTo(frame.sender() == Frame.NONE ? Frame.NONE : 0xABC);
            assertThat(Frames.withSender(changed, frame.sender()).bytes()).isEqualTo(frame.bytes());
        }
    }

    @Test
    void trueFramesAmongFalseHeadersAreAllFoundHoweverTheBytesAreSplit() {
        for (int seed = 0; seed < 40; seed++) {
            Random random = new Random(seed);
            ByteArrayOutputStream stream = new ByteArrayOutputStream();
            List<Long> offsets = new ArrayList<>();
            for (int i = 0; i < 100; i++) {
                stream.writeBytes(hex(List.of("", "b56201070020", "d303ff", "4e4503000100000100", "24475047")
                        .get(random.nextInt(5))));
                offsets.add((long) stream.size());
                stream.writeBytes(randomFrame(random).bytes());
            }

            byte[] bytes = stream.toByteArray();
            List<Long> found = new ArrayList<>();
            Consumer<Frame> note = frame -> {
                found.add(frame.offset());
                frame.release();
            };
            try (Framer framer = new Framer()) {
                for (int at = 0, size; at < bytes.length; at += size) {
                    size = Math.min(bytes.length - at, 1 + random.nextInt(2000));
                    framer.feed(Unpooled.wrappedBuffer(bytes, at, size), note);
                }
                framer.finish(note);
            }
            assertThat(found).as("seed " + seed).isEqualTo(offsets);
        }
    }

    @Test
    void overlappingRangesAreSummedRightAndInLinearWork() {
        Random random = new Random(3);
        byte[] bytes = new byte[200_000];
        random.nextBytes(bytes);
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        for (Checksum checksum : List.of(Crc.Q24, Crc.XMODEM, Fletcher.INSTANCE)) {
            long[] work = {0};
            RangeSums sums = new RangeSums(new Checksum() {
                @Override
                public int update(int sum, ByteBuffer in, int from, int length) {
                    work[0] += length;
                    return checksum.update(sum, in, from, length);
                }

                @Override
                public int between(int before, int after, int length) {
                    return checksum.between(before, after, length);
                }
            });

            for (int from = 0; from < 100_000; from += 6) {
                int length = random.nextInt(100_000);
                int sum = sums.of(buffer, from, length);
                if (from % 600 == 0) {
                    assertThat(sum).isEqualTo(checksum.of(buffer, from, length));
                }
            }
            assertThat(work[0]).isLessThan(8L * bytes.length);
        }
    }

    private static Frame randomFrame(Random random) {
        byte[] payload = new byte[random.nextInt(256)];
        random.nextBytes(payload);
        ByteBuf bytes = Unpooled.wrappedBuffer(payload);
        return switch (random.nextInt(5)) {
            case 0 -> Frames.sbp(1 + random.nextInt(0xFFFF), random.nextInt(0x10000), bytes);
            case 1 -> Frames.ubx(random.nextInt(0x10000), bytes);
            case 2 -> Frames.rtcm3(bytes);
            case 3 -> Frames.ne(1 + random.nextInt(0xFFFF), bytes, true);
            default -> Frames.nmea("GNTXT," + random.nextLong());
        };
    }

    private static byte[] hex(String text) {
        return HexFormat.of().parseHex(text);
    }
}
