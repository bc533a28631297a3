package io.gnssbroker.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** One client, which compares every byte it gets with what its base sent. Owned by its crowd's thread. */
final class Client {

    private static final int PING = 9;

    final SocketChannel channel;
    final Door door;

    /** The number of the last whole epoch, or -1. */
    int last = -1;

    /** It stops reading until then. */
    long stalledUntil;

    boolean hasStalled;

    /** Whether it takes corrections, of which a stall may cost whole epochs. A subscriber to topics loses none. */
    boolean isRover;

    private final Base base;
    private final Crowd crowd;
    private int welcomed;

    /** The bytes of the wrapper being read, and how many bytes of frames the last one still holds. */
    private final StringBuilder wrapper = new StringBuilder();

    private long wrapped;

    private final byte[] epoch = new byte[Base.EPOCH_BYTES];
    private int filled;

    Client(SocketChannel channel, Door door, Base base, Crowd crowd) {
        this.channel = channel;
        this.door = door;
        this.base = base;
        this.crowd = crowd;
    }

    boolean isUpToDate() {
        return last == base.next() - 1;
    }

    void read(ByteBuffer in) throws IOException {
        String welcome = door.welcome();
        while (welcomed < welcome.length() && in.hasRemaining()) {
            char c = (char) in.get();
            welcomed = c == welcome.charAt(welcomed) ? welcomed + 1 : c == welcome.charAt(0) ? 1 : 0;
        }
        while (in.hasRemaining()) {
            if (door.wrapping() != Door.Wrapping.NONE && wrapped == 0) {
                unwrap((char) (in.get() & 0xFF));
                continue;
            }
            int count = Math.min(in.remaining(), epoch.length - filled);
            count = door.wrapping() == Door.Wrapping.NONE ? count : (int) Math.min(count, wrapped);
            in.get(epoch, filled, count);
            filled += count;
            wrapped -= count;
            if (filled == epoch.length) {
                check();
            }
        }
    }

    private void check() {
        filled = 0;
        int number = ByteBuffer.wrap(epoch).order(ByteOrder.LITTLE_ENDIAN).getInt(Base.NUMBER_AT);
        Base.Epoch sent = base.epoch(number);
        boolean inOrder = last < 0 || number == last + 1 || (hasStalled && isRover && number > last);
        if (!inOrder
                || (sent == null && !hasStalled)
                || !Arrays.equals(sent != null ? sent.bytes : base.bytesOf(number), epoch)) {
            crowd.fail("a client got a wrong epoch: " + number + " after " + last);
        } else if (sent != null && !hasStalled) {
            crowd.delivered(System.nanoTime() - sent.nanos, last < 0);
        }
        last = number;
    }

    private void unwrap(char c) throws IOException {
        wrapper.append(c);
        int length = wrapper.length();
        if (door.wrapping() == Door.Wrapping.NATS && c == '\n') {
            String line = wrapper.toString().strip();
            wrapped = line.startsWith("MSG") ? Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)) : 0;
            if (line.equals("PING")) {
                channel.write(StandardCharsets.US_ASCII.encode("PONG\r\n"));
            }
            wrapper.setLength(0);
        } else if (door.wrapping() == Door.Wrapping.WEBSOCKET && length >= 2) {
            int size = wrapper.charAt(1);
            if (length == (size < 126 ? 2 : size == 126 ? 4 : 10)) {
                wrapped = size < 126
                        ? size
                        : wrapper.chars().skip(2).asLongStream().reduce(0, (a, b) -> a << 8 | b);
                if ((wrapper.charAt(0) & 0xF) == PING) {
                    channel.write(ByteBuffer.wrap(new byte[] {(byte) 0x8A, (byte) 0x80, 0, 0, 0, 0}));
                }
                wrapper.setLength(0);
            }
        }
    }
}
