package io.gnssbroker.server.ntrip;

import io.gnssbroker.frame.Frame;
import io.netty.buffer.ByteBuf;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The systems and carriers in a source's observations, which its topics do not tell. It reads a few bytes of each
 * frame and decodes nothing. Owned by the source's loop.
 */
final class Signals {
    static final int SBP_OBS = 0x4A;
    static final int UBX_RAWX = 0x0215;

    /** MSM's signals 1 to 6 and 30 to 32 are on L1 or beside it. */
    private static final int MSM_FIRST_BAND = 0xFC00_0007;

    private static final Set<Integer> SBP_FIRST_BAND =
            Set.of(0, 2, 3, 5, 12, 14, 15, 16, 29, 31, 32, 33, 34, 44, 45, 46, 56, 57, 58);

    private final Set<Constellation> systems = EnumSet.noneOf(Constellation.class);
    private boolean secondBand;

    /** Borrows a frame of any kind. */
    void accept(Frame frame) {
        switch (frame.protocol()) {
            case RTCM3 -> rtcm(frame);
            case SBP -> sbp(frame);
            case UBX -> ubx(frame);
            default -> {}
        }
    }

    Set<Constellation> systems() {
        return EnumSet.copyOf(systems);
    }

    boolean hasSecondBand() {
        return secondBand;
    }

    private void rtcm(Frame frame) {
        int type = frame.type();
        Constellation system = Constellation.ofRtcm(type);
        if (system == null) {
            return;
        }
        ByteBuf payload = frame.payload();
        // MSM has its signal mask at bit 137.
        int mask = payload.readableBytes() < 25 ? 0 : (int) (payload.getLong(payload.readerIndex() + 17) >>> 31);
        boolean legacy = type <= 1012;
        note(system, legacy ? type == 1003 || type == 1004 || type >= 1011 : (mask & ~MSM_FIRST_BAND) != 0);
    }

    /** A header of 11 bytes, and then 17 for each signal, of which the last is its code. */
    private void sbp(Frame frame) {
        if (frame.type() == SBP_OBS) {
            ByteBuf payload = frame.payload();
            for (int at = payload.readerIndex() + 11 + 16; at < payload.writerIndex(); at += 17) {
                int code = payload.getUnsignedByte(at);
                note(Constellation.ofSbp(code), !SBP_FIRST_BAND.contains(code));
            }
        }
    }

    /** A header of 16 bytes, and then 32 for each signal, with its system at 20 and its signal id at 22. */
    private void ubx(Frame frame) {
        if (frame.type() == UBX_RAWX) {
            ByteBuf payload = frame.payload();
            for (int at = payload.readerIndex() + 16; at + 32 <= payload.writerIndex(); at += 32) {
                note(Constellation.ofUbx(payload.getUnsignedByte(at + 20)), payload.getUnsignedByte(at + 22) > 1);
            }
        }
    }

    private void note(@Nullable Constellation system, boolean onSecondBand) {
        if (system != null) {
            systems.add(system);
            secondBand |= onSecondBand;
        }
    }
}
