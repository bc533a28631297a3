package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Reads headers through a {@link ByteBuffer} view, whose accessors the JIT compiler turns into plain loads. Each of a
 * {@link ByteBuf}'s checks the reference count and passes through every wrapper, which makes framing several times slower.
 */
final class Bytes {
    private Bytes() {}

    /** Returns a big-endian view of all that has been written, with the same indexes. */
    static ByteBuffer view(ByteBuf buffer) {
        return buffer.nioBuffer(0, buffer.writerIndex()).slice().order(ByteOrder.BIG_ENDIAN);
    }

    static int u8(ByteBuffer in, int at) {
        return in.get(at) & 0xFF;
    }

    static int u16(ByteBuffer in, int at) {
        return in.getChar(at);
    }

    static int u16le(ByteBuffer in, int at) {
        return Character.reverseBytes(in.getChar(at));
    }

    static int u24(ByteBuffer in, int at) {
        return u16(in, at) << 8 | u8(in, at + 2);
    }

    static int u24le(ByteBuffer in, int at) {
        return u16le(in, at) | u8(in, at + 2) << 16;
    }
}
