package io.gnssbroker.server.watch;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.relay.Headers;
import io.gnssbroker.relay.Kind;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What has been heard from one SBP sender or RTCM station on one connection. It belongs to one thread. */
final class Station {
    /** In metres. Less than this is rounding, or the last wander of a survey. */
    private static final double LEAST_MOVE = 0.05;

    private static final int MSG_OBS = 0x4A;
    private static final int OBS_HEADER = 11;
    private static final int OBS_LENGTH = 17;

    final Protocol protocol;
    final int id;
    final Cadence observations = new Cadence();
    final Cadence epochEnds = new Cadence();
    final Cadence glonass = new Cadence();
    final Cadence biases = new Cadence();
    final Cadence positions = new Cadence();
    final Map<Integer, Cadence> msmLevels = new TreeMap<>();

    /** The connection it is heard on, or null once that has closed. */
    @Nullable
    Object connection;

    @Nullable
    Position position;

    long lastHeard;
    long lastMoved;

    /** In metres, or 0 if it has never moved. */
    double lastMove;

    Station(Protocol protocol, int id) {
        this.protocol = protocol;
        this.id = id;
    }

    /** Takes an observation, a position or a station message, which is only borrowed. */
    void accept(Frame frame, Kind kind, long now) {
        lastHeard = now;
        if (kind == Kind.OBSERVATION) {
            observe(frame, now);
        } else if (kind == Kind.POSITION) {
            locate(Headers.position(frame), now);
        } else if (protocol == Protocol.SBP || frame.type() == 1230 || namesReceiver(frame)) {
            biases.note(now);
        }
    }

    private void observe(Frame frame, long now) {
        int type = frame.type();
        observations.note(now);
        if (protocol == Protocol.SBP || !Headers.moreFollow(frame)) {
            epochEnds.note(now);
        }
        if (protocol == Protocol.SBP ? holdsGlonass(frame) : (type >= 1009 && type <= 1012) || type / 10 == 108) {
            glonass.note(now);
        }
        if (protocol == Protocol.RTCM3 && Headers.isMsm(type)) {
            msmLevels.computeIfAbsent(type % 10, level -> new Cadence()).note(now);
        }
    }

    private void locate(@Nullable Position at, long now) {
        if (at == null) {
            return;
        }
        positions.note(now);
        if (position == null) {
            position = at;
        } else if (position.distanceTo(at) > LEAST_MOVE) {
            lastMove = position.distanceTo(at);
            lastMoved = now;
            position = at;
        }
    }

    /** Looks at the signal code that ends each observation, for L1OF and L2OF. */
    private static boolean holdsGlonass(Frame frame) {
        ByteBuf payload = frame.payload();
        for (int at = OBS_HEADER + OBS_LENGTH - 1;
                frame.type() == MSG_OBS && at < payload.writerIndex();
                at += OBS_LENGTH) {
            if (payload.getByte(at) == 3 || payload.getByte(at) == 4) {
                return true;
            }
        }
        return false;
    }

    /** A rover looks up the biases of the receiver that a 1033 names, after the antenna's type, setup and serial. */
    private static boolean namesReceiver(Frame frame) {
        ByteBuf payload = frame.payload();
        int serial = 3 + 1 + lengthAt(payload, 3) + 1;
        return frame.type() == 1033 && lengthAt(payload, serial + 1 + lengthAt(payload, serial)) > 0;
    }

    private static int lengthAt(ByteBuf payload, int index) {
        return index < payload.writerIndex() ? payload.getUnsignedByte(index) : 0;
    }

    @Override
    public String toString() {
        return (protocol == Protocol.SBP ? "SBP sender " : "RTCM station ") + id;
    }
}
