package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framer;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.frame.Protocol;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Finds the frames inside the MSG_FWD wrappers of one connection, also where a frame spans several wrappers. Each
 * combination of sender, {@code source} and {@code protocol} is a stream of its own. The {@value #MAX_STREAMS} heard
 * last are followed, and each holds at most one unfinished frame, on the heap. It belongs to one thread.
 */
public final class ForwardedStreams implements AutoCloseable {
    private static final int MSG_FWD = 0x0402;
    private static final int HEADER = 2;
    private static final int MAX_STREAMS = 8;

    /** Without NE, whose images would let each stream hold megabytes, no frame is longer than 64 KiB. */
    private static final Framing FRAMING =
            Framing.of(Set.of(Protocol.SBP, Protocol.UBX, Protocol.NMEA, Protocol.RTCM3));

    private final Map<Integer, Framer> framers = new LinkedHashMap<>(16, 0.75f, true);

    /** Makes one that has heard nothing. */
    public ForwardedStreams() {}

    /**
     * Takes any frame, and does not release it. If it is a MSG_FWD, each frame that it completes goes to {@code out},
     * which must release it. A wrapper inside a wrapper comes out as a frame like any other.
     */
    public void accept(Frame frame, Consumer<Frame> out) {
        if (frame.type() != MSG_FWD || frame.protocol() != Protocol.SBP) {
            return;
        }
        ByteBuf payload = frame.payload();
        if (payload.readableBytes() <= HEADER) {
            return;
        }
        Framer framer =
                framers.computeIfAbsent(frame.sender() << 16 | payload.readUnsignedShort(), key -> new Framer(FRAMING));
        if (framers.size() > MAX_STREAMS) {
            Iterator<Framer> oldest = framers.values().iterator();
            try (Framer evicted = oldest.next()) {
                oldest.remove();
                evicted.finish(out);
            }
        }
        framer.feed(Unpooled.wrappedBuffer(ByteBufUtil.getBytes(payload)), out);
    }

    /** Ends the input: frames that wait behind a header which can no longer complete go to {@code out}. */
    public void finish(Consumer<Frame> out) {
        framers.values().forEach(framer -> framer.finish(out));
    }

    /** Drops the unfinished frames. */
    @Override
    public void close() {
        framers.values().forEach(Framer::close);
        framers.clear();
    }
}
