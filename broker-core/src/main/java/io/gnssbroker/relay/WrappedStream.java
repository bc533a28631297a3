package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * The bytes inside a series of MSG_FWD wrappers, searched for barred messages at every offset, since the reader may
 * frame them differently. Wrappers pass at once, unless they end inside what could be such a message: those are held
 * until that is settled. Owned by one thread.
 */
final class WrappedStream {
    /** MSG_FWD starts with a source and a protocol byte. */
    static final int FWD_HEADER = 2;

    /** The bytes it takes to tell a message's header, the longest being that of a 4062. */
    private static final int LOOK_BACK = 7;

    private static final int MAX_SENTENCE = 1024;
    private static final int MAX_HELD_WRAPPERS = 128;

    private enum Verdict {
        CLEAN,
        UNSETTLED,
        BARRED
    }

    private final boolean commandsToo;
    private final List<Frame> held = new ArrayList<>();

    /** The last bytes let through, then those of the held wrappers. */
    private byte[] stream = {};

    private int passed;

    WrappedStream(boolean commandsToo) {
        this.commandsToo = commandsToo;
    }

    /** Returns the SBP message that a 4062 carries, or else the frame itself. */
    static Frame messageOf(Frame wrapper) {
        Frame inner = Headers.sbpInside(wrapper);
        return inner != null ? inner : wrapper;
    }

    /** Takes a wrapper on the heap, gives {@code out} those that are now safe, and returns how many it refused. */
    int accept(Frame wrapper, Consumer<Frame> out) {
        ByteBuf payload = messageOf(wrapper).payload();
        byte[] added = ByteBufUtil.getBytes(payload.skipBytes(Math.min(FWD_HEADER, payload.readableBytes())));
        stream = Arrays.copyOf(stream, stream.length + added.length);
        System.arraycopy(added, 0, stream, stream.length - added.length, added.length);
        held.add(wrapper);

        Verdict verdict = judge();
        if (verdict == Verdict.UNSETTLED && held.size() < MAX_HELD_WRAPPERS) {
            return 0;
        }
        int refused = 0;
        if (verdict == Verdict.CLEAN) {
            held.forEach(out);
            stream = Arrays.copyOfRange(stream, Math.max(0, stream.length - LOOK_BACK), stream.length);
            passed = stream.length;
        } else {
            refused = held.size();
            stream = Arrays.copyOf(stream, passed);
        }
        held.clear();
        return refused;
    }

    private Verdict judge() {
        Verdict verdict = Verdict.CLEAN;
        for (int at = 0; at < stream.length; at++) {
            int length = barredLength(at);
            if (length > stream.length - at) {
                verdict = Verdict.UNSETTLED;
            } else if (length > 0 && (stream[at] == '$' || isFrame(at, length))) {
                return Verdict.BARRED;
            }
        }
        return verdict;
    }

    /** Returns the length that a barred message's header at this index claims, or 0 if there is none. */
    private int barredLength(int at) {
        int left = stream.length - at;
        if (u8(at) == 0x55 && left >= 3 && isForbidden(u8(at + 1) | u8(at + 2) << 8)) {
            return 8 + u8(at + 5);
        }
        if (commandsToo
                && u8(at) == 0xB5
                && left >= 4
                && u8(at + 1) == 0x62
                && Catalogue.isDangerous(Protocol.UBX, u8(at + 2) << 8 | u8(at + 3))) {
            return 8 + (u8(at + 4) | u8(at + 5) << 8);
        }
        if (u8(at) == 0xD3
                && left >= 7
                && u8(at + 1) < 4
                && (u8(at + 3) << 4 | u8(at + 4) >>> 4) == Headers.RTCM_SWIFT
                && isForbidden(u8(at + 5) << 8 | u8(at + 6))) {
            return 6 + (u8(at + 1) << 8 | u8(at + 2));
        }
        return commandsToo && u8(at) == '$' && u8(at + 1) == 'P' ? proprietarySentenceLength(at) : 0;
    }

    /** A rover has no use for a wrapper inside a wrapper, which could hide any command. */
    private boolean isForbidden(int sbpType) {
        return (commandsToo && sbpType == Headers.SBP_FWD) || Wrappers.isBarred(sbpType, commandsToo);
    }

    /** Receivers are configured by proprietary sentences, some of them with no checksum, so any such line counts. */
    private int proprietarySentenceLength(int at) {
        for (int i = 2; i < MAX_SENTENCE; i++) {
            if (at + i == stream.length) {
                return i > 5 ? MAX_SENTENCE : 0;
            }
            int c = u8(at + i);
            if (i <= 4 ? c < 'A' || c > 'Z' : c < ' ' || c > '~') {
                return i > 4 && (c == '\r' || c == '\n') ? i + 1 : 0;
            }
        }
        return 0;
    }

    private boolean isFrame(int at, int length) {
        List<Frame> frames = Frames.split(Arrays.copyOfRange(stream, at, at + length));
        return !frames.isEmpty() && frames.get(0).offset() == 0;
    }

    private int u8(int index) {
        return index < stream.length ? stream[index] & 0xFF : 0;
    }
}
