package io.gnssbroker.server.record;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Sentence;
import io.gnssbroker.relay.Headers;
import io.gnssbroker.relay.Kind;
import io.netty.buffer.ByteBuf;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Tells how far a recording has got by the times in its own messages. Each kind of message of each sender is compared
 * only with itself, so time scales need not agree, and the one that comes most often moves the clock. The clock never
 * goes back, and leaves out gaps of over a minute. It belongs to one thread.
 */
public final class StreamClock {
    private static final long NONE = -1;
    private static final long DAY_MILLIS = 86_400_000;
    private static final long LONGEST_STEP_MILLIS = 60_000;
    private static final int MAX_LANES = 1024;
    private static final Set<String> TIMED_SENTENCES = Set.of("GGA", "RMC", "GNS", "GLL", "ZDA");

    /** The last time of one kind of message, and what the clock read then. */
    private record Stamp(long time, long elapsed) {}

    private record Lane(Protocol protocol, int sender, int type) {}

    private final Map<Lane, Stamp> lanes = new HashMap<>();
    private long elapsed;
    private long step;

    /** Takes the next frame, which is only borrowed. */
    public void accept(Frame frame) {
        long time = millisOf(frame);
        if (time == NONE) {
            return;
        }
        if (lanes.size() == MAX_LANES) {
            lanes.clear();
        }
        String sentence = frame.sentenceName();
        Lane lane = new Lane(frame.protocol(), frame.sender(), sentence == null ? frame.type() : sentence.hashCode());
        Stamp last = lanes.get(lane);
        if (last != null && last.time == time) {
            return;
        }
        if (last != null && last.elapsed == elapsed) {
            long since = Math.floorMod(time - last.time, DAY_MILLIS);
            if (since <= LONGEST_STEP_MILLIS) {
                step = since;
                elapsed += since;
            }
        }
        lanes.put(lane, new Stamp(time, elapsed));
    }

    /** Returns the milliseconds since the recording began. */
    public long elapsed() {
        return elapsed;
    }

    /** Returns by how many milliseconds the clock last moved; 0 if it never has. */
    public long step() {
        return step;
    }

    /** Returns whether any frame has told a time. */
    boolean hasTime() {
        return !lanes.isEmpty();
    }

    private static long millisOf(Frame frame) {
        return switch (frame.protocol()) {
            case SBP -> ofSbp(frame);
            case RTCM3 -> ofRtcm(frame);
            case UBX -> ofUbx(frame);
            case NMEA -> ofNmea(frame);
            case NE -> ofNe(frame);
            case RAW, NAV -> NONE;
        };
    }

    private static long ofSbp(Frame frame) {
        return switch (frame.type()) {
            case 0x100, 0x102, 0x104 -> unsigned(frame, 2, 1); // GPS time
            case 0x103, 0x105 -> unsigned(frame, 1, 1); // UTC time
            case 0x200, 0x201, 0x202, 0x203, 0x209, 0x20A, 0x20B, 0x20C, 0x211 -> unsigned(frame, 0, 1); // solutions
            case 0x5DC, 0x5DD -> unsigned(frame, 0, 1000); // SSR orbits and clocks
            default -> Kind.of(frame) == Kind.OBSERVATION ? unsigned(frame, 0, 1) : NONE;
        };
    }

    private static long ofRtcm(Frame frame) {
        return switch (frame.type()) {
            case 1058, 1060, 1064, 1066, 1241, 1243, 1259, 1261 -> 1000L * Headers.ssrTime(frame); // SSR clocks
            default -> Kind.of(frame) == Kind.OBSERVATION ? Headers.observationTime(frame) : NONE;
        };
    }

    private static long ofUbx(Frame frame) {
        return switch (frame.type()) {
            case 0x0101, 0x0102, 0x0103, 0x0106, 0x0107, 0x0120, 0x0121, 0x0130, 0x0135, 0x0143, 0x0161, 0x0210 ->
                unsigned(frame, 0, 1);
            case 0x0113, 0x0114, 0x013B, 0x013C -> unsigned(frame, 4, 1); // these begin with a version
            case 0x0215 -> Headers.observationTime(frame);
            default -> NONE;
        };
    }

    private static long ofNmea(Frame frame) {
        Sentence sentence = TIMED_SENTENCES.contains(frame.sentenceName()) ? Sentence.of(frame) : null;
        LocalTime time = sentence != null && sentence.has("time") ? sentence.getTime("time") : null;
        return time == null ? NONE : time.toNanoOfDay() / 1_000_000;
    }

    private static long ofNe(Frame frame) {
        ByteBuf payload = frame.payload();
        int at = frame.type() == 0x0200 ? 1 : 0;
        boolean timed = (frame.type() == 0x0200 || frame.type() == 0x0300) && payload.readableBytes() >= at + 8;
        return timed ? Long.divideUnsigned(payload.getLongLE(at), 1_000_000) : NONE;
    }

    /** A receiver that does not know the time yet writes zero. */
    private static long unsigned(Frame frame, int at, int millisPerUnit) {
        ByteBuf payload = frame.payload();
        long value = payload.readableBytes() < at + 4 ? 0 : payload.getUnsignedIntLE(at);
        return value == 0 ? NONE : value * millisPerUnit;
    }
}
