package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/** What the syntaxes need to know of one stream beyond the bytes in front of them. Owned by that stream's framer. */
final class Scan {
    final boolean nmeaChecksumOptional;

    /** Whether NE frames with no CRC count. */
    boolean neExpected;

    private final RangeSums fletcher = new RangeSums(Fletcher.INSTANCE);
    private final RangeSums crc24q = new RangeSums(Crc.Q24);

    Scan(boolean nmeaChecksumOptional, boolean neExpected) {
        this.nmeaChecksumOptional = nmeaChecksumOptional;
        this.neExpected = neExpected;
    }

    int fletcher(ByteBuffer in, int from, int length) {
        return fletcher.of(in, from, length);
    }

    int crc24q(ByteBuffer in, int from, int length) {
        return crc24q.of(in, from, length);
    }

    void bufferChanged() {
        fletcher.reset();
        crc24q.reset();
    }
}
