package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;

/** How one protocol's frames are told from noise. Stateless: what a stream remembers is in its {@link Scan}. */
abstract class Syntax {
    /** More bytes are needed to tell. */
    static final int INCOMPLETE = 0;

    /** This is no header. */
    static final int NO_FRAME = -1;

    /** A plausible header, but the checksum is wrong. */
    static final int BAD_CHECKSUM = -2;

    final Protocol protocol;
    final int firstByte;
    final int headerLength;
    private final int checksumLength;

    Syntax(Protocol protocol, int firstByte, int headerLength, int checksumLength) {
        this.protocol = protocol;
        this.firstByte = firstByte;
        this.headerLength = headerLength;
        this.checksumLength = checksumLength;
    }

    /**
     * Judges the bytes from {@code at}, where {@link #firstByte} stands, to {@code end}.
     *
     * @return the length of the valid frame that starts there, or one of the constants above
     */
    abstract int match(ByteBuffer in, int at, int end, Scan scan);

    /** Makes a frame of bytes that have matched. It takes over one reference to the buffer that {@code in} shows. */
    final Frame frame(ByteBuf buffer, ByteBuffer in, int at, int length, long offset) {
        int type = type(in, at, length);
        return new Frame(this, buffer, at, length, offset, type, sender(in, at, length, type));
    }

    /** Notes a frame that has been taken into the stream, for protocols where that changes what counts next. */
    void taken(Frame frame, Scan scan) {}

    int type(ByteBuffer in, int at, int length) {
        return Frame.NONE;
    }

    int sender(ByteBuffer in, int at, int length, int type) {
        return Frame.NONE;
    }

    int payloadLength(ByteBuf in, int at, int length) {
        return length - headerLength - checksumLength;
    }
}
