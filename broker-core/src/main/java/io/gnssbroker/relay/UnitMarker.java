package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.util.HashMap;
import java.util.Map;

/** Finds where the epochs and SSR units of one sender begin and end. Owned by its source's thread. */
final class UnitMarker {
    /** A unit that runs on is cut here, so that no queue that must finish it can grow without end. */
    private static final int MAX_UNIT_FRAMES = 1024;

    private static final int RTCM_LANE = 0;
    private static final int RAWX_LANE = 1;
    private static final int FIRST_SSR_LANE = 7;

    private final Map<Integer, Unit> units = new HashMap<>();

    /** The unit in progress in one lane. */
    private static final class Unit {
        final Map<Integer, Integer> timeByType = new HashMap<>();
        int frames;

        /** Adds a message, and returns whether it starts a new unit. */
        boolean add(int type, int time, boolean first, boolean last) {
            Integer earlier = timeByType.get(type);
            boolean opens = frames == 0 || first || frames == MAX_UNIT_FRAMES || (earlier != null && earlier != time);
            if (opens) {
                timeByType.clear();
                frames = 0;
            }
            timeByType.put(type, time);
            frames = last ? 0 : frames + 1;
            return opens;
        }
    }

    /** Places the next frame of the stream, which must be on the heap. */
    Correction mark(Frame frame, Kind kind, long connection, long nanos) {
        Frame inner = Headers.sbpInside(frame);
        Frame message = inner != null ? inner : frame;
        long subject = Headers.subject(message, kind);
        if (kind != Kind.OBSERVATION && kind != Kind.SSR) {
            return new Correction(frame, kind, connection, nanos, subject, 0, true, true, 0);
        }
        int lane;
        int time;
        boolean first = false;
        boolean last;
        if (kind == Kind.SSR) {
            lane = ssrLane(message.type());
            time = Headers.ssrTime(message);
            last = false;
        } else if (frame.protocol() == Protocol.SBP) {
            int sequence = Headers.sequence(frame);
            lane = sbpLane(frame.type());
            time = Headers.observationTime(frame);
            first = (sequence & 0xF) == 0;
            last = (sequence & 0xF) + 1 >= sequence >>> 4;
        } else {
            lane = frame.protocol() == Protocol.UBX ? RAWX_LANE : RTCM_LANE;
            time = Headers.observationTime(frame);
            last = lane == RAWX_LANE || !Headers.moreFollow(frame);
        }
        boolean opens = units.computeIfAbsent(lane, l -> new Unit()).add(message.type(), time, first, last);
        return new Correction(frame, kind, connection, nanos, subject, 1L << lane, opens, last, time);
    }

    private static int sbpLane(int type) {
        return switch (type) {
            case 0x43 -> 2;
            case 0x45 -> 3;
            case 0x49 -> 4;
            case 0x4A -> 5;
            default -> 6;
        };
    }

    /** The SSR types of one protocol each get a lane of their own: RTCM has 43, and SBP's span 42 ids. */
    private static int ssrLane(int type) {
        return FIRST_SSR_LANE + (type >= 0x5DC ? type - 0x5DC : type >= 1240 ? type - 1240 + 12 : type - 1057);
    }
}
