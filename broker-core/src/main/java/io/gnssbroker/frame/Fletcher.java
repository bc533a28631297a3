package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/** UBX's two running sums modulo 256, as CK_A + 256 * CK_B. */
final class Fletcher implements Checksum {
    static final Fletcher INSTANCE = new Fletcher();

    private Fletcher() {}

    @Override
    public int update(int sum, ByteBuffer in, int from, int length) {
        int a = sum;
        int b = sum >>> 8;
        int end = from + length;
        int i = from;
        for (; end - i >= Long.BYTES; i += Long.BYTES) {
            long word = Long.reverseBytes(in.getLong(i));
            for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
                a += (int) (word >>> shift);
                b += a;
            }
        }
        for (; i < end; i++) {
            a += in.get(i);
            b += a;
        }
        return pack(a, b);
    }

    @Override
    public int between(int before, int after, int length) {
        return pack(after - before, (after >>> 8) - (before >>> 8) - length * before);
    }

    private static int pack(int a, int b) {
        return (a & 0xFF) | (b & 0xFF) << 8;
    }
}
