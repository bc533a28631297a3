package io.gnssbroker.frame;

import java.nio.ByteBuffer;

/** {@code D3}, six zero bits, length u10, payload, CRC-24Q of all before it; big-endian. */
final class Rtcm3Syntax extends Syntax {
    static final Rtcm3Syntax INSTANCE = new Rtcm3Syntax();
    static final int MAX_PAYLOAD = 1023;

    private static final int HEADER = 3;
    private static final int CRC = 3;

    private Rtcm3Syntax() {
        super(Protocol.RTCM3, 0xD3, HEADER, CRC);
    }

    @Override
    int match(ByteBuffer in, int at, int end, Scan scan) {
        if (end - at < HEADER) {
            return INCOMPLETE;
        }
        int payload = Bytes.u16(in, at + 1);
        if (payload > MAX_PAYLOAD) {
            return NO_FRAME;
        }
        int body = HEADER + payload;
        if (end - at < body + CRC) {
            return INCOMPLETE;
        }
        return scan.crc24q(in, at, body) == Bytes.u24(in, at + body) ? body + CRC : BAD_CHECKSUM;
    }

    @Override
    int type(ByteBuffer in, int at, int length) {
        return length < HEADER + 2 + CRC ? 0 : Bytes.u16(in, at + HEADER) >>> 4;
    }

    @Override
    int sender(ByteBuffer in, int at, int length, int type) {
        int bit = stationIdBit(type);
        if (bit < 0 || bit + 12 > (length - HEADER - CRC) * 8) {
            return Frame.NONE;
        }
        return (Bytes.u24(in, at + HEADER + bit / 8) >>> (12 - bit % 8)) & 0xFFF;
    }

    /** Returns the payload bit at which a message's 12-bit station id starts, or -1 if it has none. */
    static int stationIdBit(int type) {
        boolean msm = type >= 1071 && type <= 1137 && type % 10 >= 1 && type % 10 <= 7;
        if (msm || (type >= 1001 && type <= 1013)) {
            return 12;
        }
        return switch (type) {
            case 1029, 1032, 1033, 1230 -> 12;
            // Residuals put their epoch first: 20 bits of week, or 17 of the GLONASS day.
            case 1030, 1303, 1304, 1305 -> 32;
            case 1031 -> 29;
            default -> -1;
        };
    }
}
