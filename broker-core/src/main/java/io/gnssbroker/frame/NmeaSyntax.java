package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;

/** {@code $}, an address, printable text, {@code *} and the text's XOR in hex, any number of CR, then LF. */
final class NmeaSyntax extends Syntax {
    static final NmeaSyntax INSTANCE = new NmeaSyntax();
    static final int MAX_LENGTH = 1024;

    private static final int MIN_ADDRESS = 3;

    private NmeaSyntax() {
        super(Protocol.NMEA, '$', 1, 0);
    }

    @Override
    int match(ByteBuffer in, int at, int end, Scan scan) {
        int limit = end - at < MAX_LENGTH ? end : at + MAX_LENGTH;
        int result = sentence(in, at, limit, scan.nmeaChecksumOptional);
        return result == INCOMPLETE && limit - at == MAX_LENGTH ? NO_FRAME : result;
    }

    private static int sentence(ByteBuffer in, int at, int end, boolean checksumOptional) {
        int addressEnd = addressEnd(in, at, end);
        if (addressEnd == end) {
            return INCOMPLETE;
        }
        byte afterAddress = in.get(addressEnd);
        if (addressEnd - at <= MIN_ADDRESS || (afterAddress != ',' && afterAddress != '*')) {
            return NO_FRAME;
        }
        int textEnd = textEnd(in, addressEnd, end);
        if (textEnd == end) {
            return INCOMPLETE;
        }
        if (in.get(textEnd) != '*') {
            return checksumOptional ? lineEnd(in, at, textEnd, end) : NO_FRAME;
        }
        if (end - textEnd < 3) {
            return INCOMPLETE;
        }
        int high = Character.digit(in.get(textEnd + 1), 16);
        int low = Character.digit(in.get(textEnd + 2), 16);
        if (high < 0 || low < 0) {
            return NO_FRAME;
        }
        int length = lineEnd(in, at, textEnd + 3, end);
        return length > 0 && xor(in, at + 1, textEnd) != high * 16 + low ? BAD_CHECKSUM : length;
    }

    private static int addressEnd(ByteBuffer in, int at, int end) {
        for (int i = at + 1; i < end; i++) {
            byte b = in.get(i);
            if ((b < 'A' || b > 'Z') && (b < '0' || b > '9')) {
                return i;
            }
        }
        return end;
    }

    private static int textEnd(ByteBuffer in, int from, int end) {
        int i = from;
        while (i < end && isText(in.get(i))) {
            i++;
        }
        return i;
    }

    static boolean isText(int c) {
        return c >= ' ' && c <= '~' && c != '$' && c != '*';
    }

    private static int lineEnd(ByteBuffer in, int at, int from, int end) {
        for (int i = from; i < end; i++) {
            byte b = in.get(i);
            if (b != '\r') {
                return b == '\n' ? i + 1 - at : NO_FRAME;
            }
        }
        return INCOMPLETE;
    }

    private static int xor(ByteBuffer in, int from, int to) {
        long sum = 0;
        int i = from;
        for (; to - i >= Long.BYTES; i += Long.BYTES) {
            sum ^= in.getLong(i);
        }
        for (; i < to; i++) {
            sum ^= Bytes.u8(in, i);
        }
        sum ^= sum >>> 32;
        sum ^= sum >>> 16;
        return (int) (sum ^ (sum >>> 8)) & 0xFF;
    }

    @Override
    int payloadLength(ByteBuf in, int at, int length) {
        int end = at + length - 1;
        while (in.getByte(end - 1) == '\r') {
            end--;
        }
        return (in.getByte(end - 3) == '*' ? end - 3 : end) - at - 1;
    }
}
