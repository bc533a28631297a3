package io.gnssbroker.nav;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Envelope;
import io.gnssbroker.message.JsonWriter;
import io.gnssbroker.message.Sentence;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One epoch's solution, in metres, seconds and degrees. What the receiver did not say is null, and so is the position
 * when the mode is {@link Mode#NONE}.
 *
 * @param time UTC; null until the stream has given a date
 * @param height above the ellipsoid
 * @param sats how many satellites were used
 * @param speed over the ground
 * @param course clockwise from true north
 */
public record Fix(
        String sender,
        @Nullable Instant time,
        @Nullable Double lat,
        @Nullable Double lon,
        @Nullable Double height,
        @Nullable Mode mode,
        @Nullable Integer sats,
        @Nullable Double horizontalAccuracy,
        @Nullable Double verticalAccuracy,
        @Nullable Double speed,
        @Nullable Double course,
        @Nullable Double correctionAge)
        implements NavMessage {

    /** How the position was found. */
    public enum Mode {
        NONE,
        SINGLE,
        SBAS,
        DGNSS,
        FLOAT,
        FIXED,
        DEAD_RECKONING;

        /** Returns the name used in JSON. */
        public String id() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** Returns what one GGA sentence says, which includes no date; null for any other frame. It is not released. */
    public static @Nullable Fix ofGga(Frame frame) {
        if (frame.protocol() != Protocol.NMEA || !"GGA".equals(frame.sentenceName())) {
            return null;
        }
        FixDraft draft = new FixDraft();
        NmeaReports.gga(Sentence.of(frame), draft);
        return draft.toFix(String.valueOf(frame.talker()), null);
    }

    @Override
    public String name() {
        return "FIX";
    }

    @Override
    public void writeTo(JsonWriter writer, @Nullable Envelope envelope) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        fields.put("time", time == null ? null : time.toString());
        fields.put("lat", lat);
        fields.put("lon", lon);
        fields.put("height", height);
        fields.put("mode", mode == null ? null : mode.id());
        fields.put("sats", sats);
        fields.put("h_acc", horizontalAccuracy);
        fields.put("v_acc", verticalAccuracy);
        fields.put("speed", speed);
        fields.put("course", course);
        fields.put("correction_age", correctionAge);
        writer.writeNav(envelope, sender, name(), fields);
    }
}
