package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Role;
import io.netty.buffer.ByteBuf;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Keeps a rover's echo and wrapped commands out of what one connection delivers. Owned by its source's thread. */
final class Screen {
    private static final int MAX_WRAPPED_STREAMS = 16;

    private final LongAdder refused;

    /** A rover may join the wrappers of each sender and port, or all of them; neither way may yield a command. */
    private final Map<Long, CommandGuard> perStream = new HashMap<>();

    private final CommandGuard overall = new CommandGuard();
    private boolean echoes;

    Screen(LongAdder refused) {
        this.refused = refused;
    }

    /**
     * Returns true for the frame that first shows sender 0 to be an echo. A rover repeats its corrections as sender 0
     * among its own reports and observations, whereas a service that sends as 0 has neither under another id.
     */
    boolean revealsEcho(Frame frame) {
        if (echoes || frame.protocol() != Protocol.SBP || frame.sender() == 0) {
            return false;
        }
        echoes = Kind.ofSbp(frame.type()) == Kind.OBSERVATION
                || Catalogue.role(Protocol.SBP, frame.type()) == Role.REPORT;
        return echoes;
    }

    boolean isEcho(Frame frame) {
        return echoes && frame.protocol() == Protocol.SBP && frame.sender() == 0;
    }

    /** Gives {@code out} this correction, which must be on the heap, and any held before it, if they are safe. */
    void pass(Frame frame, Consumer<Frame> out) {
        Frame message = CommandGuard.forwardOf(frame);
        if (message.protocol() != Protocol.SBP) {
            out.accept(frame);
        } else if (message.type() == Headers.SBP_FWD) {
            refused.add(guardOf(message).accept(frame, safe -> refused.add(overall.accept(safe, out))));
        } else if (Catalogue.isDangerous(Protocol.SBP, message.type())) {
            refused.increment();
        } else {
            out.accept(frame);
        }
    }

    private CommandGuard guardOf(Frame forward) {
        ByteBuf payload = forward.payload();
        int port = payload.readableBytes() < CommandGuard.FWD_HEADER ? 0 : payload.getUnsignedShort(0);
        long key = (long) forward.sender() << 16 | port;
        boolean room = perStream.size() < MAX_WRAPPED_STREAMS || perStream.containsKey(key);
        return perStream.computeIfAbsent(room ? key : -1, k -> new CommandGuard());
    }
}
