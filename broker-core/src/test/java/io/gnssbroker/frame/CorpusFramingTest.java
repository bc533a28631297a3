package io.gnssbroker.frame;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Corpus.Row;
import io.gnssbroker.testing.Needs;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class CorpusFramingTest {
    private record Result(List<Row> rows, long skipped, long failures) {}

    @TestFactory
    Stream<DynamicTest> everyCaptureGivesItsFrameTableHoweverItIsSplit() {
        assertThat(Corpus.captures()).hasSizeGreaterThanOrEqualTo(44);
        return Corpus.captures().stream()
                .map(name -> DynamicTest.dynamicTest(name, () -> {
                    byte[] bytes = Corpus.bytes(name);
                    List<Row> table = Corpus.table(name);
                    Random random = new Random(name.hashCode());

                    Result whole = frame(bytes, () -> bytes.length);

                    assertThat(whole.rows).isEqualTo(table);
                    assertThat(whole.skipped)
                            .isEqualTo(bytes.length
                                    - table.stream().mapToLong(Row::length).sum());
                    assertThat(frame(bytes, () -> 1 + random.nextInt(1 << random.nextInt(13))))
                            .isEqualTo(whole);
                }));
    }

    @Test
    void theNeRecordingGivesItsFrames() throws IOException {
        byte[] bytes = Files.readAllBytes(Needs.shared("specs/ne-sample.bin"));

        Result whole = frame(bytes, () -> bytes.length);

        assertThat(whole.skipped).isZero();
        assertThat(whole.rows).hasSize(114);
        assertThat(whole.rows).filteredOn(row -> row.type().equals("512")).hasSize(37);
        assertThat(whole.rows).filteredOn(row -> row.type().equals("513")).hasSize(76);
        assertThat(frame(bytes, () -> 1)).isEqualTo(whole);
    }

    private static Result frame(byte[] bytes, IntSupplier readSize) {
        FrameDecoder decoder = new FrameDecoder();
        EmbeddedChannel channel = new EmbeddedChannel(decoder);
        channel.freezeTime();
        for (int at = 0; at < bytes.length; ) {
            int size = Math.min(readSize.getAsInt(), bytes.length - at);
            channel.writeInbound(Unpooled.wrappedBuffer(bytes, at, size));
            at += size;
        }
        channel.finish();
        List<Row> rows = new ArrayList<>();
        for (Frame frame = channel.readInbound(); frame != null; frame = channel.readInbound()) {
            int offset = (int) frame.offset();
            assertThat(Arrays.equals(frame.bytes(), 0, frame.length(), bytes, offset, offset + frame.length()))
                    .isTrue();
            rows.add(new Row(
                    offset,
                    frame.length(),
                    frame.protocol().id(),
                    Objects.requireNonNullElse(frame.sentenceName(), String.valueOf(frame.type())),
                    frame.sender() >= 0
                            ? String.valueOf(frame.sender())
                            : Objects.requireNonNullElse(frame.talker(), "-")));
            frame.release();
        }
        return new Result(rows, decoder.skippedBytes(), decoder.checksumFailures());
    }
}
