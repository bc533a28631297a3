package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/** A linear checksum that starts at 0, so that the sum of a range follows from the running sums at its two ends. */
interface Checksum {
    /** Returns the running sum after {@code length} more bytes. */
    int update(int sum, ByteBuffer in, int from, int length);

    /** Returns the sum of just the {@code length} bytes that took the running sum from one value to the other. */
    int between(int before, int after, int length);

    default int of(ByteBuffer in, int from, int length) {
        return update(0, in, from, length);
    }
}
