package io.gnssbroker.server.corrections;

import io.gnssbroker.relay.Intake;
import io.gnssbroker.relay.Relay;
import io.gnssbroker.server.convert.Conversion;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.netty.buffer.ByteBufAllocator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The relay as a feature. Safe for any thread. */
public final class Corrections implements Feature {
    private final Relay relay;
    private final Conversion conversion;

    public Corrections(Hub hub, Conversion conversion) {
        this.conversion = conversion;
        relay = new Relay(hub.network()::loopOf, ByteBufAllocator.DEFAULT, System::nanoTime);
    }

    @Override
    public @Nullable Attachment attach(Link link) {
        return link.isSource() ? new Base(relay, link, conversion) : null;
    }

    /** Returns the feature for the other end, the links that take corrections. */
    public Feature rovers() {
        return new Feature() {
            @Override
            public @Nullable Attachment attach(Link link) {
                return CorrectionKeys.read(link, conversion.targetOf(link))
                        .map(request -> new Rovers(relay, link, request))
                        .orElse(null);
            }
        };
    }

    /** Returns a place for rovers that each say for themselves what they want. */
    public Rovers roversOf(Link link) {
        return new Rovers(relay, link, null);
    }

    /** Returns what the relay knows of a running source: whether epochs come, and where its base is. */
    public static Optional<Intake> intakeOf(Link source) {
        return source.attachment(Base.class).map(Base::intake);
    }
}
