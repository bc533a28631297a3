package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/** Whatever has been read is a frame, in pieces that fit a datagram. */
final class RawSyntax extends Syntax {
    static final RawSyntax INSTANCE = new RawSyntax();

    private static final int MAX_LENGTH = 1400;

    private RawSyntax() {
        super(Protocol.RAW, 0, 0, 0);
    }

    @Override
    int match(ByteBuffer in, int at, int end, Scan scan) {
        return Math.min(end - at, MAX_LENGTH);
    }
}
