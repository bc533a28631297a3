package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns one base's frames into the corrections its rovers get. It is called on the source's thread only. */
public interface Translation {
    /** Borrows the base's next frame, of any kind, and gives {@code out} whatever is to be sent for it. */
    void accept(Frame frame, Consumer<Frame> out);

    /** Makes the translations of one source. */
    interface Factory {
        /** Returns a new translation for {@link Shape#convert()}, or null if frames pass as they are. */
        @Nullable
        Translation create(@Nullable String convert);
    }
}
