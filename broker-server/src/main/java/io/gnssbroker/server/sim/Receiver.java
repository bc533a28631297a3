package io.gnssbroker.server.sim;

import io.gnssbroker.frame.Frame;
import java.util.List;

/** A simulated receiver. It is called on its link's loop only. */
interface Receiver {
    /** Returns the milliseconds between its solutions. */
    int period();

    /** Returns what it sends at a time, given in milliseconds since the start of GPS time. */
    List<Frame> solve(long time);

    /** Shows it a frame that has come down its link, which it borrows. */
    default void receive(Frame frame) {}
}
