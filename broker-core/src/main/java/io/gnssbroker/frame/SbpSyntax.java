package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/** {@code 55}, type u16, sender u16, length u8, payload, CRC-16 of all but the first byte; little-endian. */
final class SbpSyntax extends Syntax {
    static final SbpSyntax INSTANCE = new SbpSyntax();
    static final int MAX_PAYLOAD = 255;

    private static final int HEADER = 6;

    private SbpSyntax() {
        super(Protocol.SBP, 0x55, HEADER, 2);
    }

    @Override
    int match(ByteBuffer in, int at, int end, Scan scan) {
        if (end - at < HEADER) {
            return INCOMPLETE;
        }
        // 55 and seven zeros has a valid CRC, and turns up in all kinds of binary data. No message has type 0.
        if (Bytes.u16le(in, at + 1) == 0) {
            return NO_FRAME;
        }
        int body = HEADER + Bytes.u8(in, at + 5);
        if (end - at < body + 2) {
            return INCOMPLETE;
        }
        return Crc.XMODEM.of(in, at + 1, body - 1) == Bytes.u16le(in, at + body) ? body + 2 : BAD_CHECKSUM;
    }

    @Override
    int type(ByteBuffer in, int at, int length) {
        return Bytes.u16le(in, at + 1);
    }

    @Override
    int sender(ByteBuffer in, int at, int length, int type) {
        return Bytes.u16le(in, at + 3);
    }
}
