package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.netty.buffer.ByteBuf;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Withholds the MSG_FWD and RTCM 4062 wrappers of one connection that hide something. Owned by one thread. */
public final class Wrappers {
    private static final int MAX_STREAMS = 16;

    private final boolean commandsToo;

    /** A reader may join the wrappers of each sender and port, or all of them; neither way may yield anything. */
    private final Map<Long, WrappedStream> perPort = new HashMap<>();

    private final WrappedStream overall;
    private int refused;

    private Wrappers(boolean commandsToo) {
        this.commandsToo = commandsToo;
        overall = new WrappedStream(commandsToo);
    }

    /** Withholds messages that can hold settings or files. */
    public static Wrappers withoutSecrets() {
        return new Wrappers(false);
    }

    /** Withholds those, and commands. */
    static Wrappers withoutCommands() {
        return new Wrappers(true);
    }

    public static boolean isWrapper(Frame frame) {
        return frame.protocol() == Protocol.SBP
                ? frame.type() == Headers.SBP_FWD
                : frame.protocol() == Protocol.RTCM3 && frame.type() == Headers.RTCM_SWIFT;
    }

    static boolean isBarred(int sbpType, boolean commandsToo) {
        return Catalogue.mayHoldSecrets(Protocol.SBP, sbpType)
                || (commandsToo && Catalogue.isDangerous(Protocol.SBP, sbpType));
    }

    /**
     * Takes a wrapper, which must be on the heap, and gives {@code out} it and any held before it once they are known
     * to be harmless.
     *
     * @return how many wrappers it refused
     */
    public int pass(Frame wrapper, Consumer<Frame> out) {
        Frame message = WrappedStream.messageOf(wrapper);
        refused = 0;
        if (message.protocol() == Protocol.SBP && message.type() == Headers.SBP_FWD) {
            int early = streamOf(message).accept(wrapper, safe -> refused += overall.accept(safe, out));
            return early + refused;
        }
        if (message.protocol() == Protocol.SBP && isBarred(message.type(), commandsToo)) {
            return 1;
        }
        out.accept(wrapper);
        return 0;
    }

    private WrappedStream streamOf(Frame forward) {
        ByteBuf payload = forward.payload();
        int port = payload.readableBytes() < WrappedStream.FWD_HEADER ? 0 : payload.getUnsignedShort(0);
        long key = (long) forward.sender() << 16 | port;
        boolean room = perPort.size() < MAX_STREAMS || perPort.containsKey(key);
        return perPort.computeIfAbsent(room ? key : -1, k -> new WrappedStream(commandsToo));
    }
}
