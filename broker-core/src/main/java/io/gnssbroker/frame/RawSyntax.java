package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;

/** Whatever has been read is one frame. */
final class RawSyntax extends Syntax {
    static final RawSyntax INSTANCE = new RawSyntax();

    private RawSyntax() {
        super(Protocol.RAW, 0, 0, 0);
    }

    @Override
    int match(ByteBuf in, int at, int end, Scan scan) {
        return end - at;
    }
}
