package io.gnssbroker.bench;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framer;
import io.gnssbroker.frame.Frames;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The framer, with every protocol on, beside a loop that only checks SBP CRCs in an array. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
public class FramingBenchmark {
    static final int BYTES = 2_000_000;

    private static final int READ = 64 * 1024;
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final int[] CRC = crcTables();

    /** The frames of a real rover's log, most of them small, in direct memory as a socket's are. */
    @State(Scope.Thread)
    public static class Log {
        @Param("")
        public String capture = "";

        final byte[] bytes = new byte[BYTES];
        ByteBuf direct = Unpooled.EMPTY_BUFFER;
        int frames;

        @Setup
        public void read() throws IOException {
            List<Frame> all = Frames.split(Files.readAllBytes(Path.of(capture)));
            ByteBuf out = Unpooled.wrappedBuffer(bytes).clear();
            for (; out.isWritable(all.get(frames % all.size()).length()); frames++) {
                all.get(frames % all.size()).writeTo(out);
            }
            direct = ByteBufAllocator.DEFAULT.directBuffer(BYTES).writeBytes(bytes);
        }

        @TearDown
        public void release() {
            direct.release();
        }
    }

    /** Nothing but headers that each claim the longest frame of their protocol. */
    @State(Scope.Thread)
    public static class Noise {
        @Param({"sbp", "ubx", "rtcm3", "ne"})
        public String protocol = "";

        final byte[] bytes = new byte[BYTES];

        @Setup
        public void fill() {
            byte[] header = HexFormat.of()
                    .parseHex(
                            switch (protocol) {
                                case "sbp" -> "55ff55ff55ff";
                                case "ubx" -> "b56201070040";
                                case "rtcm3" -> "d303ff";
                                default -> "4e4503000100001000";
                            });
            for (int i = 0; i < BYTES; i++) {
                bytes[i] = header[i % header.length];
            }
        }
    }

    private static final class Count implements Consumer<Frame> {
        int frames;

        @Override
        public void accept(Frame frame) {
            frames += frame.type() > 0 && frame.sender() >= 0 ? 1 : 0;
            frame.release();
        }
    }

    @Benchmark
    public int framer(Log log) {
        return checked(frame(log.direct), log.frames);
    }

    @Benchmark
    public int falseHeaders(Noise noise) {
        return checked(frame(Unpooled.wrappedBuffer(noise.bytes)), 0);
    }

    @Benchmark
    public int bareLoop(Log log) {
        byte[] in = log.bytes;
        int frames = 0;
        for (int at = 0; at + 8 <= in.length; ) {
            int end = at + 6 + (in[at + 5] & 0xFF);
            if (in[at] == 0x55
                    && end + 2 <= in.length
                    && crc(in, at + 1, end) == ((in[end] & 0xFF) | (in[end + 1] & 0xFF) << 8)) {
                frames++;
                at = end + 2;
            } else {
                at++;
            }
        }
        return checked(frames, log.frames);
    }

    private static int frame(ByteBuf stream) {
        Count count = new Count();
        try (Framer framer = new Framer()) {
            for (int at = 0; at < BYTES; at += READ) {
                framer.feed(stream.retainedSlice(at, Math.min(READ, BYTES - at)), count);
            }
            framer.finish(count);
        }
        return count.frames;
    }

    private static int checked(int found, int expected) {
        if (found != expected) {
            throw new IllegalStateException(found + " frames found, of " + expected);
        }
        return found;
    }

    private static int crc(byte[] in, int from, int to) {
        int crc = 0;
        int i = from;
        for (; i + 8 <= to; i += 8) {
            long word = (long) LONGS.get(in, i) ^ (long) crc << 48;
            crc = 0;
            for (int n = 0; n < 8; n++) {
                crc ^= CRC[256 * n + ((int) (word >>> (8 * n)) & 0xFF)];
            }
        }
        for (; i < to; i++) {
            crc = (crc << 8 & 0xFFFF) ^ CRC[(crc >>> 8 ^ in[i]) & 0xFF];
        }
        return crc;
    }

    private static int[] crcTables() {
        int[] tables = new int[8 * 256];
        for (int b = 0; b < 256; b++) {
            int crc = b << 8;
            for (int bit = 1; bit <= 64; bit++) {
                crc = (crc << 1 ^ ((crc & 0x8000) != 0 ? 0x1021 : 0)) & 0xFFFF;
                tables[256 * ((bit - 1) / 8) + b] = crc;
            }
        }
        return tables;
    }
}
