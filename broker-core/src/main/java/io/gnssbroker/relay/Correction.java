package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;

/**
 * A frame with its place in the stream. Immutable and on the heap, so that any number of queues can share it.
 *
 * @param subject equal for messages that replace one another
 * @param lane the bit for the series of units (epochs of one format, or SSR of one type) that this belongs to; 0 if
 *     it stands alone. Units of different lanes may overlap in the stream.
 * @param opens whether it is the first of its unit
 * @param closes whether it is known to be the last
 * @param time an observation's GPS time of day in milliseconds
 */
record Correction(
        Frame frame,
        Kind kind,
        long connection,
        long nanos,
        long subject,
        long lane,
        boolean opens,
        boolean closes,
        int time) {

    boolean isObservation() {
        return kind == Kind.OBSERVATION;
    }

    boolean opensEpoch() {
        return opens && isObservation();
    }

    Correction with(Frame other, boolean first, boolean last) {
        return new Correction(other, kind, connection, nanos, subject, lane, first, last, time);
    }
}
