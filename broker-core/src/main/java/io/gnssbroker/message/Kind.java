package io.gnssbroker.message;

/** The types that a table can give a field. */
enum Kind {
    /** {@code u1} to {@code u64}. */
    UNSIGNED,
    /** {@code s2} to {@code s64}, two's complement. */
    SIGNED,
    /** {@code m2} to {@code m32}: a sign bit, then the magnitude. Zero has both signs. */
    MAGNITUDE,
    /** {@code f32} and {@code f64}. */
    FLOAT,
    STRUCT,
    /** ISO 8859-1, so that any bytes make text that gives the same bytes back. */
    TEXT,
    /** Text up to and with its NUL. */
    TEXTZ,
    /** Text that must be valid UTF-8. */
    UTF8,
    BASE64,
    /** An SBP payload, whose id is in the field {@code msg_type}. */
    SBP,
    /** A number whose width is its count. */
    MASK,
    /** Takes no bits: the positions of another field's set bits, the highest being 1. */
    IDS,
    /** The value of a UBX configuration key, which gives its type. */
    KEYED,

    // The rest are NMEA's.

    /** {@code int}, or {@code int2} for one that is written with at least two digits. */
    INT,
    DEC,
    WORD,
    /** Text to the end of the sentence, commas included. */
    PROSE,
    TIME,
    DATE,
    /** Degrees and minutes, signed by the next field. */
    LAT,
    LON;

    /** Returns whether a field of this kind is one value however large its count. */
    boolean isRunOfBytes() {
        return this == TEXT || this == TEXTZ || this == UTF8 || this == BASE64 || this == SBP;
    }

    boolean isInteger() {
        return this == UNSIGNED || this == SIGNED || this == MAGNITUDE || this == MASK;
    }
}
