package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import java.util.List;

/** Writes one base's epochs, in the order of their times. */
interface EpochWriter {
    /** Returns the frames of an epoch under a sender or station id; none if nothing in it can be written. */
    List<Frame> write(Epoch epoch, int id);
}
