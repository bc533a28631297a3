package io.gnssbroker.message;

import io.netty.buffer.ByteBuf;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads numbers of any width from a payload. Positions are in bits. */
final class Wire {
    /** How many bytes an array must have after its payload, so that every read can fetch a whole long. */
    static final int SLACK = 9;

    static final int RTCM_NUMBER_BITS = 12;

    private static final VarHandle LITTLE = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Wire() {}

    /** Copies a payload into an array that has slack. The buffer is neither moved nor released. */
    static byte[] copy(ByteBuf payload) {
        byte[] data = new byte[payload.readableBytes() + SLACK];
        payload.getBytes(payload.readerIndex(), data, 0, payload.readableBytes());
        return data;
    }

    /** Reads whole bytes from a byte boundary. */
    static long littleEndian(byte[] data, int at, int width) {
        return (long) LITTLE.get(data, at >>> 3) & (-1L >>> -width);
    }

    static long bigEndian(byte[] data, int at, int width) {
        int index = at >>> 3;
        int shift = at & 7;
        long word = Long.reverseBytes((long) LITTLE.get(data, index)) << shift;
        if (shift + width > Long.SIZE) {
            word |= (data[index + 8] & 0xFF) >>> (8 - shift);
        }
        return width == 0 ? 0 : word >>> -width;
    }
}
