package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Catalogue;

/** Names what is left out, for a listener. */
record Omissions(ConversionListener listener) {
    void add(Omission reason, Frame frame) {
        String name = Catalogue.name(frame.protocol(), frame.type());
        add(reason, frame.protocol().id() + " " + (name != null ? name : Integer.toString(frame.type())));
    }

    void add(Omission reason, Observation observation) {
        add(reason, observation.signal(), observation.satellite());
    }

    void add(Omission reason, Signal signal, int satellite) {
        add(reason, signal.constellation().nameOf(satellite) + " " + signal.name());
    }

    void add(Omission reason, String what) {
        listener.leftOut(reason, what);
    }
}
