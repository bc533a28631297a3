package io.gnssbroker.bench;

import io.gnssbroker.frame.Frames;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Sends epochs of five 240-byte MSG_OBS frames, and remembers the last ones so that clients can check theirs. */
final class Base implements AutoCloseable {
    static final int FRAMES = 5;
    static final int EPOCH_BYTES = FRAMES * 240;

    /** Where an epoch's number stands in its first frame, as the nanosecond part of its time. */
    static final int NUMBER_AT = 10;

    private static final int KEPT = 128;

    /** An epoch, and when it was written. */
    static final class Epoch {
        final int number;
        final byte[] bytes;
        final long nanos = System.nanoTime();

        Epoch(int number, byte[] bytes) {
            this.number = number;
            this.bytes = bytes;
        }
    }

    private final Socket socket;
    private final boolean nats;
    private final int periodMillis;
    private final AtomicReferenceArray<Epoch> sent = new AtomicReferenceArray<>(KEPT);
    private volatile int next;

    Base(Door door, int hertz) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), door.port());
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(door.hello().getBytes(StandardCharsets.US_ASCII));
        InputStream in = socket.getInputStream();
        for (StringBuilder answer = new StringBuilder(); !answer.toString().endsWith(door.welcome()); ) {
            int b = in.read();
            if (b < 0) {
                throw new IOException("a base was refused: " + answer);
            }
            answer.append((char) b);
        }
        nats = door.wrapping() == Door.Wrapping.NATS;
        periodMillis = 1000 / hertz;
    }

    /** Returns the number of the next epoch. */
    int next() {
        return next;
    }

    @Nullable
    Epoch epoch(int number) {
        Epoch epoch = sent.get(Math.floorMod(number, KEPT));
        return epoch != null && epoch.number == number ? epoch : null;
    }

    /** Makes the bytes of any epoch, the same each time. */
    byte[] bytesOf(int number) {
        ByteBuf out = Unpooled.wrappedBuffer(new byte[EPOCH_BYTES]).clear();
        for (int i = 0; i < FRAMES; i++) {
            ByteBuf payload = Unpooled.wrappedBuffer(new byte[232]);
            for (int at = 12; at < 232; at += 4) {
                payload.setIntLE(at, (number + at + i) * 0x9E3779B1);
            }
            payload.setIntLE(0, number * periodMillis)
                    .setIntLE(4, number)
                    .setShortLE(8, 2400)
                    .setByte(10, FRAMES << 4 | i);
            Frames.sbp(0x4A, 1228, payload).writeTo(out);
        }
        return out.array();
    }

    /** Sends the next epoch in one write. Only one thread may call it. */
    void send() throws IOException {
        int number = next;
        byte[] bytes = bytesOf(number);
        byte[] wire = nats
                ? Unpooled.copiedBuffer(ascii("PUB base 1200\r\n"), bytes, ascii("\r\n"))
                        .array()
                : bytes;
        sent.set(number % KEPT, new Epoch(number, bytes));
        next = number + 1;
        socket.getOutputStream().write(wire);
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
