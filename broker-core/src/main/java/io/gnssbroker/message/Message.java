package io.gnssbroker.message;

import java.util.Arrays;

/** The fields of a whole binary frame, as {@link Messages#read} gives them. Immutable. */
public final class Message extends Fields {
    private final MessageType type;
    private final Layout layout;
    final int length;

    Message(MessageType type, Layout layout, byte[] data, int length, int[] spans) {
        super(layout.struct(), data, type.firstBit(), spans);
        this.type = type;
        this.layout = layout;
        this.length = length;
    }

    /** Returns the message's name; for RTCM, its number. */
    public String name() {
        return type.name;
    }

    /** Returns which layout fitted, such as {@code poll} or {@code 0.15 reply}; empty for the current one. */
    public String layout() {
        return layout.name();
    }

    /** Returns a copy of the whole bytes after the last field. */
    public byte[] extra() {
        return Arrays.copyOfRange(data, extraStart(), length);
    }

    int extraStart() {
        return (start + Struct.size(spans) + 7) / 8;
    }

    /** Returns the bits between the last field and the next whole byte, which ought to be zero. */
    int padding() {
        int end = start + Struct.size(spans);
        return end % 8 == 0 ? 0 : data[end / 8] & (0xFF >>> (end % 8));
    }
}
