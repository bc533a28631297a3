package io.gnssbroker.convert;

import java.util.Locale;

/** Why something is left out of a converted stream. More reasons may be added. */
public enum Omission {
    NO_SIGNAL_CODE(true, "the target has no code for the signal"),
    UNKNOWN_CHANNEL(true, "the GLONASS channel is not known until the satellite's ephemeris comes"),
    UNKNOWN_SATELLITE(true, "the satellite has no number in the target"),
    UNUSABLE(true, "the receiver marks the measurement as unusable"),
    OUT_OF_RANGE(true, "the measurement does not fit the target's fields"),
    EPOCH_FULL(true, "an SBP epoch holds 210 signals"),
    OLD_OBSERVATIONS(false, "observations older than MSG_OBS and RXM-RAWX are not converted"),
    NO_WHOLE_RANGE(false, "the message gives ranges only modulo a millisecond or two"),
    NO_WEEK(false, "the measurements have no week"),
    WRONG_TIME(false, "BeiDou observations are tagged with GPS time in place of BeiDou time"),
    INCOMPLETE_EPOCH(false, "a frame of the epoch is missing"),
    DUPLICATE(false, "the stream gives the same data in another message"),
    OTHER_BASE(false, "the message is from a second base"),
    SSR(false, "state-space corrections are not converted"),
    NO_EQUIVALENT(false, "the target has no such message"),
    INVALID(false, "the message is cut short, marked invalid, or holds an impossible value");

    private final boolean countsSignals;
    private final String explanation;

    Omission(boolean countsSignals, String explanation) {
        this.countsSignals = countsSignals;
        this.explanation = explanation;
    }

    /** Returns the name used in metrics and reports, such as {@code unknown-channel}. */
    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns what is counted: a {@code signal} of one satellite in one epoch, or a {@code message}. */
    public String unit() {
        return countsSignals ? "signal" : "message";
    }

    /** Returns the reason as a clause for people. */
    public String explanation() {
        return explanation;
    }
}
