package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;

/** {@code NE}, group, type, checksum kind, length u32, payload, and a CRC-24Q or nothing; little-endian. */
final class NeSyntax extends Syntax {
    static final NeSyntax INSTANCE = new NeSyntax();
    static final int SECOND_BYTE = 'E';
    static final int CRC_NONE = 0;
    static final int CRC_24Q = 1;

    private static final int MAX_IMAGE = 8 * 1024 * 1024;
    private static final int MAX_OTHER = 64 * 1024;
    private static final int HEADER = 9;
    private static final int CRC = 3;
    private static final int VERSION = 0x0000;
    private static final int GNSS_RAW = 0x0200;
    private static final int CAMERA_GROUP = 3;

    private NeSyntax() {
        super(Protocol.NE, 'N', HEADER, 0);
    }

    static int maxPayload(int type) {
        return type >>> 8 == CAMERA_GROUP ? MAX_IMAGE : MAX_OTHER;
    }

    @Override
    int match(ByteBuffer in, int at, int end, Scan scan) {
        if (end - at > 1 && in.get(at + 1) != SECOND_BYTE) {
            return NO_FRAME;
        }
        if (end - at < HEADER) {
            return INCOMPLETE;
        }
        int type = Bytes.u16(in, at + 2);
        int checksum = in.get(at + 4);
        int payload = Integer.reverseBytes(in.getInt(at + 5));
        if (payload < 0 || payload > maxPayload(type)) {
            return NO_FRAME;
        }
        int body = HEADER + payload;
        if (checksum == CRC_NONE && believable(type, payload, scan)) {
            return end - at < body ? INCOMPLETE : body;
        }
        if (checksum != CRC_24Q) {
            return NO_FRAME;
        }
        if (end - at < body + CRC) {
            return INCOMPLETE;
        }
        // No recording settles the CRC's byte order, so both are taken.
        int crc = scan.crc24q(in, at, body);
        boolean valid = crc == Bytes.u24le(in, at + body) || crc == Bytes.u24(in, at + body);
        return valid ? body + CRC : BAD_CHECKSUM;
    }

    /** With no CRC, only the stream's history and the length tell a frame from the letters NE in noise. */
    private static boolean believable(int type, int payload, Scan scan) {
        if (type == VERSION) {
            return payload == 2;
        }
        return scan.neExpected && (type != GNSS_RAW || payload % 44 == 18);
    }

    @Override
    void taken(Frame frame, Scan scan) {
        scan.neExpected |= frame.type() == VERSION;
    }

    @Override
    int type(ByteBuffer in, int at, int length) {
        return Bytes.u16(in, at + 2);
    }

    @Override
    int payloadLength(ByteBuf in, int at, int length) {
        return in.getIntLE(at + 5);
    }
}
