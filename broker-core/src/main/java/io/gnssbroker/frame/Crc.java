package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/**
 * A CRC of up to 32 bits with no reflection, start value or final XOR, computed eight bytes at a step. The register
 * is kept in the top bits of an int, so that one loop serves every width.
 */
final class Crc implements Checksum {
    static final Crc XMODEM = new Crc(16, 0x1021);
    static final Crc Q24 = new Crc(24, 0x864CFB);

    private static final int TABLE_SIZE = 8 * 256;

    private final int width;
    private final int unused;
    private final int polynomial;

    /** At {@code 256 * n + b}: the register after byte b and n zero bytes. */
    private final int[] table = new int[TABLE_SIZE];

    /** At k: the factor by which 2^k zero bytes multiply the register. */
    private final int[] zeros = new int[31];

    private Crc(int width, int polynomial) {
        this.width = width;
        this.unused = Integer.SIZE - width;
        this.polynomial = polynomial << unused;
        for (int b = 0; b < 256; b++) {
            int register = b << 24;
            for (int n = 0; n < 8; n++) {
                for (int bit = 0; bit < 8; bit++) {
                    register = timesX(register);
                }
                table[256 * n + b] = register;
            }
        }
        zeros[0] = 1 << (unused + 8);
        for (int k = 1; k < zeros.length; k++) {
            zeros[k] = multiply(zeros[k - 1], zeros[k - 1]);
        }
    }

    @Override
    public int update(int sum, ByteBuffer in, int from, int length) {
        int register = sum << unused;
        int end = from + length;
        int i = from;
        for (; end - i >= Long.BYTES; i += Long.BYTES) {
            register = step(in.getLong(i) ^ ((long) register << 32));
        }
        for (; i < end; i++) {
            register = (register << 8) ^ table[(register >>> 24) ^ Bytes.u8(in, i)];
        }
        return register >>> unused;
    }

    @Override
    public int of(ByteBuffer in, int from, int length) {
        if (length < Long.BYTES) {
            return update(0, in, from, length);
        }
        // Leading zeros change nothing, so the odd bytes can go first, as one short word, with no loop to mispredict.
        int odd = ((length - 1) & (Long.BYTES - 1)) + 1;
        int register = step(in.getLong(from) >>> (Byte.SIZE * (Long.BYTES - odd)));
        for (int i = from + odd, end = from + length; i != end; i += Long.BYTES) {
            register = step(in.getLong(i) ^ ((long) register << 32));
        }
        return register >>> unused;
    }

    private int step(long word) {
        int[] t = table;
        // One check that the compiler can see spares it eight.
        if (t.length < TABLE_SIZE) {
            throw new AssertionError();
        }
        int high = (int) (word >>> 32);
        int low = (int) word;
        return t[0x700 + (high >>> 24)]
                ^ t[0x600 + ((high >>> 16) & 0xFF)]
                ^ t[0x500 + ((high >>> 8) & 0xFF)]
                ^ t[0x400 + (high & 0xFF)]
                ^ t[0x300 + (low >>> 24)]
                ^ t[0x200 + ((low >>> 16) & 0xFF)]
                ^ t[0x100 + ((low >>> 8) & 0xFF)]
                ^ t[low & 0xFF];
    }

    @Override
    public int between(int before, int after, int length) {
        int carried = before << unused;
        for (int rest = length; rest != 0; rest &= rest - 1) {
            carried = multiply(carried, zeros[Integer.numberOfTrailingZeros(rest)]);
        }
        return after ^ (carried >>> unused);
    }

    private int multiply(int a, int b) {
        int product = 0;
        for (int bit = 0; bit < width; bit++) {
            product = timesX(product) ^ (a & ((b << bit) >> 31));
        }
        return product;
    }

    private int timesX(int register) {
        return (register << 1) ^ (polynomial & (register >> 31));
    }
}
