package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCounted;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * One whole frame: a retained slice of the buffer it was read into, with what its header says. Whoever is handed a
 * frame by a {@link Framer} or by {@link Frames} releases it. A frame belongs to one thread at a time.
 */
public final class Frame implements ReferenceCounted {
    /** The value of {@link #sender()} or {@link #type()} where the frame has no such number. */
    public static final int NONE = -1;

    private final Syntax syntax;
    private final ByteBuf buffer;
    private final int index;
    private final int length;
    private final long offset;
    private final int type;
    private final int sender;
    private @Nullable ByteBuf content;

    /** Takes over one reference to {@code buffer}. */
    Frame(Syntax syntax, ByteBuf buffer, int index, int length, long offset, int type, int sender) {
        this.syntax = syntax;
        this.buffer = buffer;
        this.index = index;
        this.length = length;
        this.offset = offset;
        this.type = type;
        this.sender = sender;
    }

    public Protocol protocol() {
        return syntax.protocol;
    }

    /**
     * Returns the message id: class * 256 + id for UBX, group * 256 + type for NE, 0 for an empty RTCM frame, and
     * {@link #NONE} for NMEA and raw bytes.
     */
    public int type() {
        return type;
    }

    /** Returns the SBP sender id or the RTCM station id, else {@link #NONE}. */
    public int sender() {
        return sender;
    }

    /** Returns an NMEA sentence's talker, such as {@code GN}; null for a proprietary one and for other protocols. */
    public @Nullable String talker() {
        return hasTalker() ? buffer.toString(index + 1, 2, StandardCharsets.US_ASCII) : null;
    }

    /** Returns an NMEA sentence's name, such as {@code GGA} or {@code PUBX}; null for other protocols. */
    public @Nullable String sentenceName() {
        if (protocol() != Protocol.NMEA) {
            return null;
        }
        int from = index + (hasTalker() ? 3 : 1);
        int to = buffer.forEachByte(index, length, b -> b != ',' && b != '*');
        return buffer.toString(from, to - from, StandardCharsets.US_ASCII);
    }

    private boolean hasTalker() {
        return protocol() == Protocol.NMEA && buffer.getByte(index + 1) != 'P';
    }

    /** Returns how many bytes of its stream came before the frame; 0 for a frame that was built. */
    public long offset() {
        return offset;
    }

    /** Returns the length of the whole frame in bytes. */
    public int length() {
        return length;
    }

    /**
     * Returns the whole frame, from index 0. Every call gives the same view, which shares this frame's reference
     * count: read it by index, or duplicate it.
     */
    public ByteBuf content() {
        if (content == null) {
            content = buffer.slice(index, length);
        }
        return content;
    }

    /**
     * Returns a new view of the bytes between header and checksum, which shares this frame's reference count. For
     * NMEA that is the text between {@code $} and {@code *}; for RTCM it starts with the message number.
     */
    public ByteBuf payload() {
        return buffer.slice(index + syntax.headerLength, syntax.payloadLength(buffer, index, length));
    }

    /** Appends the whole frame to {@code out}. */
    public void writeTo(ByteBuf out) {
        out.writeBytes(buffer, index, length);
    }

    /** Returns a copy of the whole frame. */
    public byte[] bytes() {
        byte[] bytes = new byte[length];
        buffer.getBytes(index, bytes);
        return bytes;
    }

    /** Returns an equal frame on the heap, which may be kept without holding on to a read buffer. */
    public Frame copy() {
        return new Frame(syntax, Frames.heap(bytes()), 0, length, offset, type, sender);
    }

    @Override
    public int refCnt() {
        return buffer.refCnt();
    }

    @Override
    public Frame retain() {
        buffer.retain();
        return this;
    }

    @Override
    public Frame retain(int increment) {
        buffer.retain(increment);
        return this;
    }

    @Override
    public Frame touch() {
        buffer.touch();
        return this;
    }

    @Override
    public Frame touch(Object hint) {
        buffer.touch(hint);
        return this;
    }

    @Override
    public boolean release() {
        return buffer.release();
    }

    @Override
    public boolean release(int decrement) {
        return buffer.release(decrement);
    }

    @Override
    public String toString() {
        return "Frame(" + protocol().id() + ", type " + type + ", sender " + sender + ", " + length + " bytes)";
    }
}
