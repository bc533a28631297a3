package io.gnssbroker.relay;

import io.gnssbroker.route.Parcel;
import io.netty.util.concurrent.EventExecutor;

/** The way to one rover. The relay calls it on its {@link #loop()} only. */
public interface RoverLink {
    EventExecutor loop();

    /** Returns the number of the connection, so that nothing that came by it is sent back. */
    long connection();

    /** Returns whether this rover may be given a source as its nearest base. */
    boolean mayUse(String source);

    /** Returns whether everything sent so far has been taken by the kernel or the port. */
    boolean isIdle();

    /** Runs a task once the link is idle, unless it closes first. */
    void whenIdle(Runnable task);

    /** Sends whole frames. The parcel is borrowed. */
    void send(Parcel parcel);

    /** Like {@link #send}, but the link may hold the parcel back, and borrow it, until the next {@link #flush}. */
    default void write(Parcel parcel) {
        send(parcel);
    }

    /** Sends what {@link #write} has held back. */
    default void flush() {}
}
