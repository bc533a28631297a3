package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/** {@code B5 62}, class, id, length u16, payload, two running sums of all but the first two bytes. */
final class UbxSyntax extends Syntax {
    static final UbxSyntax INSTANCE = new UbxSyntax();
    static final int SECOND_BYTE = 0x62;

    /** Twice the longest message there is: RXM-RAWX with 255 signals has 8,176 bytes. */
    static final int MAX_PAYLOAD = 16 * 1024;

    private static final int HEADER = 6;

    private UbxSyntax() {
        super(Protocol.UBX, 0xB5, HEADER, 2);
    }

    @Override
    int match(ByteBuffer in, int at, int end, Scan scan) {
        if (end - at > 1 && in.get(at + 1) != SECOND_BYTE) {
            return NO_FRAME;
        }
        if (end - at < HEADER) {
            return INCOMPLETE;
        }
        int payload = Bytes.u16le(in, at + 4);
        if (payload > MAX_PAYLOAD) {
            return NO_FRAME;
        }
        int body = HEADER + payload;
        if (end - at < body + 2) {
            return INCOMPLETE;
        }
        return scan.fletcher(in, at + 2, body - 2) == Bytes.u16le(in, at + body) ? body + 2 : BAD_CHECKSUM;
    }

    @Override
    int type(ByteBuffer in, int at, int length) {
        return Bytes.u16(in, at + 2);
    }
}
