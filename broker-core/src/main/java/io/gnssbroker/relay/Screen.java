package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Role;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Keeps a rover's echo and wrapped commands out of what one connection delivers. Owned by its source's thread. */
final class Screen {
    private final LongAdder refused;
    private final Wrappers wrappers = Wrappers.withoutCommands();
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
        if (Wrappers.isWrapper(frame)) {
            refused.add(wrappers.pass(frame, out));
        } else {
            out.accept(frame);
        }
    }
}
