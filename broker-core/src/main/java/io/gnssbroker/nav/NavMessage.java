package io.gnssbroker.nav;

import io.gnssbroker.message.Envelope;
import io.gnssbroker.message.JsonWriter;
import org.jspecify.annotations.Nullable;

/** A message of the protocol {@code nav}, which is made from frames and has none of its own. */
public sealed interface NavMessage permits Fix, Sky {
    /** Returns the third level of its topic: an SBP sender id in decimal, an NMEA talker, or {@code -}. */
    String sender();

    /** Returns the last level of its topic: {@code FIX} or {@code SKY}. */
    String name();

    /** Writes it as one JSON object, with the envelope if there is one. */
    void writeTo(JsonWriter writer, @Nullable Envelope envelope);
}
