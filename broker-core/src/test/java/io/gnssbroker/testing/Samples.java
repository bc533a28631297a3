package io.gnssbroker.testing;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Made-up frames with true headers, packed by hand so that they do not depend on the message tables. */
public final class Samples {
    public static final int MSG_OBS = 0x4A;
    public static final int MSG_BASE_POS_ECEF = 0x48;
    public static final int MSG_FWD = 0x402;

    private Samples() {}

    public static Frame sbp(int type, int sender, byte... payload) {
        return Frames.sbp(type, sender, Unpooled.wrappedBuffer(payload));
    }

    /** Returns an epoch of MSG_OBS frames of 240 bytes. */
    public static List<Frame> sbpEpoch(int sender, int tow, int frames) {
        List<Frame> epoch = new ArrayList<>();
        for (int i = 0; i < frames; i++) {
            ByteBuf payload = blank(232).setIntLE(0, tow).setShortLE(8, 2400).setByte(10, frames << 4 | i);
            epoch.add(Frames.sbp(MSG_OBS, sender, payload));
        }
        return epoch;
    }

    public static Frame sbpPosition(int sender, Position at) {
        return Frames.sbp(
                MSG_BASE_POS_ECEF,
                sender,
                blank(24).setDoubleLE(0, at.x()).setDoubleLE(8, at.y()).setDoubleLE(16, at.z()));
    }

    public static Frame sbpEphemeris(int sender, int satellite) {
        return Frames.sbp(0x8A, sender, blank(139).setByte(0, satellite));
    }

    public static Frame forward(int sender, byte[] inner) {
        return Frames.sbp(MSG_FWD, sender, Unpooled.copiedBuffer(new byte[2], inner));
    }

    /** Wraps an SBP frame in RTCM 4062. */
    public static Frame wrapInRtcm(Frame sbp) {
        ByteBuf payload = blank(7 + sbp.length() - 8).clear();
        payload.writeShort(4062 << 4)
                .writeShort(sbp.type())
                .writeShort(sbp.sender())
                .writeByte(sbp.length() - 8);
        return Frames.rtcm3(payload.writeBytes(sbp.payload()));
    }

    /** Returns an MSM frame of 240 bytes for GPS, Galileo or another system that keeps GPS time. */
    public static Frame msm(int type, int station, int tow, boolean more) {
        ByteBuf payload = header(type, station, 234);
        put(payload, 24, 30, tow);
        put(payload, 54, 1, more ? 1 : 0);
        return Frames.rtcm3(payload);
    }

    /** Returns an epoch of up to five MSM frames. */
    public static List<Frame> rtcmEpoch(int station, int tow, int frames) {
        int[] types = {1074, 1094, 1104, 1114, 1134};
        List<Frame> epoch = new ArrayList<>();
        for (int i = 0; i < frames; i++) {
            epoch.add(msm(types[i], station, tow, i < frames - 1));
        }
        return epoch;
    }

    public static Frame rtcmPosition(int station, Position at) {
        ByteBuf payload = header(1005, station, 19);
        put(payload, 34, 38, Math.round(at.x() * 1e4));
        put(payload, 74, 38, Math.round(at.y() * 1e4));
        put(payload, 114, 38, Math.round(at.z() * 1e4));
        return Frames.rtcm3(payload);
    }

    /** Returns an RTCM frame that is blank after its number and the next 12 bits. */
    public static Frame rtcm(int type, int station, int payloadLength) {
        return Frames.rtcm3(header(type, station, payloadLength));
    }

    /** Returns the time of week of an observation made here. */
    public static int tow(Frame observation) {
        ByteBuf payload = observation.payload();
        return observation.protocol() == Protocol.SBP ? payload.getIntLE(0) : payload.getInt(3) >>> 2;
    }

    /** Returns a GGA sentence for a place north of the equator and east of Greenwich. */
    public static Frame gga(double latitude, double longitude, int quality) {
        return Frames.nmea(String.format(
                Locale.ROOT,
                "GPGGA,120000.00,%02d%08.5f,N,%03d%08.5f,E,%d,12,0.8,450.0,M,47.0,M,,",
                (int) latitude,
                latitude % 1 * 60,
                (int) longitude,
                longitude % 1 * 60,
                quality));
    }

    private static ByteBuf header(int type, int station, int length) {
        return blank(length).setMedium(0, type << 12 | station);
    }

    private static ByteBuf blank(int length) {
        return Unpooled.wrappedBuffer(new byte[length]);
    }

    private static void put(ByteBuf payload, int first, int count, long value) {
        for (int i = 0; i < count; i++) {
            int bit = first + i;
            int set = (int) (value >>> (count - 1 - i)) & 1;
            payload.setByte(bit / 8, payload.getByte(bit / 8) | set << (7 - bit % 8));
        }
    }
}
