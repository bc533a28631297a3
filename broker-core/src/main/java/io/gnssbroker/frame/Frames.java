package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Builds frames: adds the header and checksum to a payload. Payload buffers are copied, and neither moved nor
 * released. The frames are on the heap, so one that is never released leaks nothing. Each method throws
 * {@link IllegalArgumentException} for a value that its protocol cannot carry.
 */
public final class Frames {
    private Frames() {}

    public static Frame sbp(int type, int sender, ByteBuf payload) {
        ByteBuf out = start(SbpSyntax.INSTANCE, payload, SbpSyntax.MAX_PAYLOAD, 2)
                .writeShortLE(check("SBP type", type, 0xFFFF))
                .writeShortLE(check("SBP sender", sender, 0xFFFF))
                .writeByte(payload.readableBytes())
                .writeBytes(payload.duplicate());
        return whole(SbpSyntax.INSTANCE, out.writeShortLE(Crc.XMODEM.of(Bytes.view(out), 1, out.writerIndex() - 1)));
    }

    /** Builds a UBX frame whose {@code type} is class * 256 + id. */
    public static Frame ubx(int type, ByteBuf payload) {
        ByteBuf out = start(UbxSyntax.INSTANCE, payload, UbxSyntax.MAX_PAYLOAD, 2)
                .writeByte(UbxSyntax.SECOND_BYTE)
                .writeShort(check("UBX type", type, 0xFFFF))
                .writeShortLE(payload.readableBytes())
                .writeBytes(payload.duplicate());
        return whole(
                UbxSyntax.INSTANCE, out.writeShortLE(Fletcher.INSTANCE.of(Bytes.view(out), 2, out.writerIndex() - 2)));
    }

    /** Builds an RTCM 3 frame from a payload that starts with the message number. */
    public static Frame rtcm3(ByteBuf payload) {
        ByteBuf out = start(Rtcm3Syntax.INSTANCE, payload, Rtcm3Syntax.MAX_PAYLOAD, 3)
                .writeShort(payload.readableBytes())
                .writeBytes(payload.duplicate());
        return whole(Rtcm3Syntax.INSTANCE, out.writeMedium(Crc.Q24.of(Bytes.view(out), 0, out.writerIndex())));
    }

    /** Builds an NE frame whose {@code type} is group * 256 + type. A CRC is written low byte first. */
    public static Frame ne(int type, ByteBuf payload, boolean withCrc) {
        ByteBuf out = start(NeSyntax.INSTANCE, payload, NeSyntax.maxPayload(type), withCrc ? 3 : 0)
                .writeByte(NeSyntax.SECOND_BYTE)
                .writeShort(check("NE type", type, 0xFFFF))
                .writeByte(withCrc ? NeSyntax.CRC_24Q : NeSyntax.CRC_NONE)
                .writeIntLE(payload.readableBytes())
                .writeBytes(payload.duplicate());
        return whole(
                NeSyntax.INSTANCE,
                withCrc ? out.writeMediumLE(Crc.Q24.of(Bytes.view(out), 0, out.writerIndex())) : out);
    }

    /** Builds an NMEA sentence, ending in CR LF, from the text between {@code $} and {@code *}. */
    public static Frame nmea(String text) {
        if (!text.chars().allMatch(NmeaSyntax::isText)) {
            throw new IllegalArgumentException("an NMEA sentence holds printable ASCII only, without $ and *");
        }
        int sum = text.chars().reduce(0, (a, b) -> a ^ b);
        String sentence = String.format(Locale.ROOT, "$%s*%02X\r\n", text, sum);
        check("NMEA sentence length", sentence.length(), NmeaSyntax.MAX_LENGTH);
        ByteBuf out = heap(sentence.getBytes(StandardCharsets.US_ASCII));
        if (NmeaSyntax.INSTANCE.match(Bytes.view(out), 0, out.writerIndex(), Framing.ALL.newScan()) <= 0) {
            throw new IllegalArgumentException("an NMEA sentence starts with three or more capitals or digits");
        }
        return whole(NmeaSyntax.INSTANCE, out);
    }

    /**
     * Returns a copy of {@code frame} with another SBP sender id or RTCM station id, or an unchanged copy if it has
     * neither.
     */
    public static Frame withSender(Frame frame, int sender) {
        if (frame.sender() == Frame.NONE) {
            return frame.copy();
        }
        if (frame.protocol() == Protocol.SBP) {
            return sbp(frame.type(), sender, frame.payload());
        }
        ByteBuf payload = frame.copy().payload();
        int first = Rtcm3Syntax.stationIdBit(frame.type());
        check("RTCM station id", sender, 0xFFF);
        for (int i = 0; i < 12; i++) {
            int bit = first + i;
            int mask = 0x80 >>> (bit % 8);
            int old = payload.getByte(bit / 8);
            payload.setByte(bit / 8, (sender & (0x800 >>> i)) != 0 ? old | mask : old & ~mask);
        }
        return rtcm3(payload);
    }

    /** Returns all frames of a complete stream, as views of {@code stream}. */
    public static List<Frame> split(byte[] stream) {
        return split(stream, Framing.ALL);
    }

    /** Returns the frames that {@code framing} finds in a complete stream, as views of {@code stream}. */
    public static List<Frame> split(byte[] stream, Framing framing) {
        List<Frame> frames = new ArrayList<>();
        try (Framer framer = new Framer(framing)) {
            framer.feed(heap(stream), frames::add);
            framer.finish(frame -> {
                frames.add(frame.copy());
                frame.release();
            });
        }
        return frames;
    }

    static ByteBuf heap(byte[] bytes) {
        return Unpooled.wrappedBuffer(bytes);
    }

    private static ByteBuf start(Syntax syntax, ByteBuf payload, int maxPayload, int checksumLength) {
        int length = check(syntax.protocol + " payload length", payload.readableBytes(), maxPayload);
        return heap(new byte[syntax.headerLength + length + checksumLength])
                .clear()
                .writeByte(syntax.firstByte);
    }

    private static Frame whole(Syntax syntax, ByteBuf bytes) {
        return syntax.frame(bytes, Bytes.view(bytes), 0, bytes.writerIndex(), 0);
    }

    private static int check(String what, int value, int max) {
        if (value < 0 || value > max) {
            throw new IllegalArgumentException(what + " is " + value + " (expected: 0-" + max + ")");
        }
        return value;
    }
}
