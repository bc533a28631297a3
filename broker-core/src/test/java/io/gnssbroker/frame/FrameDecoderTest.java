package io.gnssbroker.frame;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.testing.Samples;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FrameDecoderTest {
    private static final byte[] LONG_UBX_HEADER = HexFormat.of().parseHex("b56201070030");
    private static final byte[] SENTENCE = "$GPGLL,,,,,,V,N*64\r\n".getBytes(US_ASCII);

    private final FrameDecoder decoder = new FrameDecoder();
    private final EmbeddedChannel channel = new EmbeddedChannel(decoder);

    @BeforeEach
    void stopTheClock() {
        channel.freezeTime();
    }

    @AfterEach
    void close() {
        channel.finishAndReleaseAll();
        channel.runPendingTasks();
    }

    @Test
    void aFrameIsASliceOfTheReadBuffer() {
        ByteBuf read = channel.alloc().directBuffer().writeBytes(SENTENCE).writeBytes(SENTENCE);
        channel.writeInbound(read);
        Frame first = channel.readInbound();

        assertThat(read.refCnt()).isEqualTo(2);
        read.setByte(1, 'X');
        assertThat(first.talker()).isEqualTo("XP");
        first.release();
    }

    @Test
    void aFalseHeaderIsGivenUpAfterASecond() {
        write(LONG_UBX_HEADER);
        write(SENTENCE);

        pass(900);
        assertThat(frames()).isEmpty();
        pass(100);
        assertThat(frames()).containsExactly(SENTENCE);
        assertThat(decoder.skippedBytes()).isEqualTo(6);
    }

    @Test
    void theWaitsForSeveralFalseHeadersDoNotAddUp() {
        int seen = 0;
        for (int tick = 0; tick < 50; tick++) {
            write(LONG_UBX_HEADER);
            write(SENTENCE);
            pass(100);
            seen += frames().size();

            assertThat(seen).isGreaterThanOrEqualTo(tick - 10);
        }
    }

    @Test
    void aFrameBehindAnOldFalseHeaderDoesNotWaitAnotherSecond() {
        write(LONG_UBX_HEADER);
        pass(60_000);
        write(SENTENCE);
        pass(100);

        assertThat(frames()).containsExactly(SENTENCE);
    }

    @Test
    void aTrueFrameThatComesSlowlyIsKept() {
        byte[] slow = Samples.msm(1077, 1, 1000, false).bytes();
        for (byte b : slow) {
            write(new byte[] {b});
            pass(200);
        }

        assertThat(frames()).containsExactly(slow);
    }

    @Test
    void aYoungFrameWithAnotherInsideSurvivesTheFalseHeaderBeforeIt() {
        byte[] wrapper = Samples.forward(1, SENTENCE).bytes();
        write(LONG_UBX_HEADER);
        pass(900);
        write(Arrays.copyOf(wrapper, wrapper.length - 1));
        pass(200);
        write(Arrays.copyOfRange(wrapper, wrapper.length - 1, wrapper.length));

        assertThat(frames()).containsExactly(wrapper);
    }

    @Test
    void theEndOfInputFreesTheFramesBehindAHeader() {
        write(LONG_UBX_HEADER);
        write(SENTENCE);
        channel.close();

        assertThat(frames()).containsExactly(SENTENCE);
    }

    private void write(byte[] bytes) {
        channel.writeInbound(Unpooled.copiedBuffer(bytes));
    }

    private void pass(int millis) {
        for (int i = 0; i < millis; i += 100) {
            channel.advanceTimeBy(100, TimeUnit.MILLISECONDS);
            channel.runPendingTasks();
        }
    }

    private List<byte[]> frames() {
        List<byte[]> frames = new ArrayList<>();
        for (Frame frame = channel.readInbound(); frame != null; frame = channel.readInbound()) {
            frames.add(frame.bytes());
            frame.release();
        }
        return frames;
    }
}
