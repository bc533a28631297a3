package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.netty.buffer.ByteBuf;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The few fields that relaying needs, read where they lie. Bits past the end of a short payload read as zero. */
public final class Headers {
    static final int SBP_FWD = 0x0402;
    static final int RTCM_SWIFT = 4062;
    static final int UBX_RAWX = 0x0215;
    static final int DAY_MILLIS = 86_400_000;

    /** GPS time less GLONASS time. A new leap second would only shift which epochs {@code interval} keeps. */
    private static final int GLONASS_TO_GPS_MILLIS = 18_000 - 3 * 3_600_000;

    private static final int BEIDOU_TO_GPS_MILLIS = 14_000;
    private static final int SWIFT_HEADER = 7;

    private Headers() {}

    /** Returns whether an RTCM message number is that of an MSM. */
    public static boolean isMsm(int type) {
        return type >= 1071 && type <= 1137 && type % 10 >= 1 && type % 10 <= 7;
    }

    /** Returns the SBP message that an RTCM 4062 carries, or null for any other frame. */
    static @Nullable Frame sbpInside(Frame frame) {
        if (frame.protocol() != Protocol.RTCM3 || frame.type() != RTCM_SWIFT) {
            return null;
        }
        ByteBuf payload = frame.payload();
        if (payload.readableBytes() < SWIFT_HEADER || bits(payload, 12, 4) != 0) {
            return null;
        }
        int length = Math.min(payload.getUnsignedByte(6), payload.readableBytes() - SWIFT_HEADER);
        return Frames.sbp(
                payload.getUnsignedShort(2), payload.getUnsignedShort(4), payload.slice(SWIFT_HEADER, length));
    }

    /** Returns an observation's GPS time of day in milliseconds. */
    public static int observationTime(Frame frame) {
        ByteBuf payload = frame.payload();
        int type = frame.type();
        long millis;
        if (frame.protocol() == Protocol.SBP) {
            millis = Integer.toUnsignedLong(Integer.reverseBytes((int) bits(payload, 0, 32)));
        } else if (frame.protocol() == Protocol.UBX) {
            millis = Math.round(Double.longBitsToDouble(Long.reverseBytes(bits(payload, 0, 64))) * 1000);
        } else if (isLegacyGlonass(type)) {
            millis = bits(payload, 24, 27) + GLONASS_TO_GPS_MILLIS;
        } else if (type / 10 == 108) {
            millis = bits(payload, 27, 27) + GLONASS_TO_GPS_MILLIS;
        } else {
            millis = bits(payload, 24, 30) + (type / 10 == 112 ? BEIDOU_TO_GPS_MILLIS : 0);
        }
        return Math.floorMod(millis, DAY_MILLIS);
    }

    /** Returns an SBP observation's {@code n_obs}: the count of frames in the high nibble, the index in the low. */
    static int sequence(Frame frame) {
        return (int) bits(frame.payload(), 8 * sequenceOffset(frame), 8);
    }

    /** Returns whether an observation is the bare header that a receiver with no satellites sends. */
    public static boolean isEmpty(Frame frame) {
        return frame.protocol() == Protocol.SBP && frame.payload().readableBytes() <= sequenceOffset(frame) + 1;
    }

    private static int sequenceOffset(Frame frame) {
        return frame.type() < 0x4A ? 6 : 10;
    }

    /** Returns an RTCM observation's multiple-message bit. */
    public static boolean moreFollow(Frame frame) {
        return bits(frame.payload(), moreFollowBit(frame), 1) != 0;
    }

    /** Returns a copy of an RTCM observation whose multiple-message bit is set, with that bit cleared. */
    static Frame asLast(Frame frame) {
        ByteBuf payload = frame.copy().payload();
        int bit = moreFollowBit(frame);
        payload.setByte(bit / 8, payload.getByte(bit / 8) & ~(0x80 >>> (bit % 8)));
        return Frames.rtcm3(payload);
    }

    private static int moreFollowBit(Frame frame) {
        return isLegacyGlonass(frame.type()) ? 51 : 54;
    }

    private static boolean isLegacyGlonass(int type) {
        return type >= 1009 && type <= 1012;
    }

    /** Returns the time field of an SSR message, to be compared with others of its type only. */
    public static int ssrTime(Frame frame) {
        int type = frame.type();
        if (frame.protocol() == Protocol.SBP) {
            return (int) bits(frame.payload(), type == 0x5FB || type == 0x5FC ? 32 : 0, 32);
        }
        boolean glonass = (type >= 1063 && type <= 1068) || type == 1266;
        return (int) bits(frame.payload(), 12, glonass ? 17 : 20);
    }

    /** Returns a number that is the same for two messages if the later one makes the earlier useless. */
    static long subject(Frame frame, Kind kind) {
        ByteBuf payload = frame.payload();
        int type = frame.type();
        long which = 0;
        if (frame.protocol() == Protocol.RTCM3 && kind == Kind.EPHEMERIS) {
            which = bits(payload, 12, type == 1044 ? 4 : 6);
        } else if (kind == Kind.EPHEMERIS || kind == Kind.SETUP) {
            which = switch (type) {
                case 0x90, 0x91, 0x96, 0x23A, 0x244, 0xC05, 0xC09 -> 0;
                case 0x1A, 0x46, 0x47, 0x80 -> bits(payload, 8 * 174, 8); // satellite
                case 0x92, 0x93, 0x94 -> bits(payload, 8 * 6, 8); // satellite
                case 0x5F5 -> bits(payload, 8 * 8, 8); // part
                case 0x5F6 -> bits(payload, 0, 32); // tile set and tile
                case 0x5F7 -> bits(payload, 8, 32);
                case 0x5F8 -> bits(payload, 8 * 9, 32);
                case 0xC02, 0xC04 -> bits(payload, 0, 40); // part and certificate
                default -> bits(payload, 0, 16); // satellite and signal
            };
        }
        return (frame.protocol() == Protocol.SBP ? 1L << 56 : 0) | (long) type << 40 | which;
    }

    /** Returns the position in a base position message; null if it is cut short or nowhere near the ground. */
    public static @Nullable Position position(Frame frame) {
        ByteBuf payload = frame.payload();
        Position position;
        if (frame.protocol() == Protocol.RTCM3 && payload.readableBytes() >= 19) {
            position = new Position(coordinate(payload, 34), coordinate(payload, 74), coordinate(payload, 114));
        } else if (frame.protocol() == Protocol.SBP && payload.readableBytes() >= 24) {
            double a = payload.getDoubleLE(0);
            double b = payload.getDoubleLE(8);
            double c = payload.getDoubleLE(16);
            position = frame.type() == 0x44 ? Position.ofDegrees(a, b, c) : new Position(a, b, c);
        } else {
            return null;
        }
        double radius = position.distanceTo(new Position(0, 0, 0));
        return radius > 6_300_000 && radius < 6_500_000 ? position : null;
    }

    private static double coordinate(ByteBuf payload, int first) {
        return (bits(payload, first, 38) << 26 >> 26) * 0.0001;
    }

    /** Returns 64 bits that tell a frame from others; its own 16-bit CRC would not. */
    static long fingerprint(Frame frame) {
        ByteBuf bytes = frame.content();
        CRC32C crc = new CRC32C();
        crc.update(bytes.nioBuffer(0, frame.length()));
        return crc.getValue() << 32 | bytes.getUnsignedInt(frame.length() - 4);
    }

    private static long bits(ByteBuf payload, int first, int count) {
        long value = 0;
        for (int bit = first, end = first + count, taken; bit < end; bit += taken) {
            int b = bit / 8 < payload.writerIndex() ? payload.getUnsignedByte(bit / 8) : 0;
            taken = Math.min(8 - bit % 8, end - bit);
            value = value << taken | ((b >>> (8 - bit % 8 - taken)) & ((1 << taken) - 1));
        }
        return value;
    }
}
