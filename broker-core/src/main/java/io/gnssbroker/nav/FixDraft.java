package io.gnssbroker.nav;

import io.gnssbroker.geo.Position;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the messages of one epoch have said so far. Where two say the same thing, the better source wins. */
final class FixDraft {
    /** From worst to best. */
    enum Source {
        /** Says it in passing or coarsely, as RMC does the mode. */
        INDIRECT,
        NMEA,
        BINARY,
        /** Finer than the usual message, or the RTK one of two solutions. */
        PRECISE
    }

    enum Quantity {
        LAT,
        LON,
        HEIGHT,
        SATS,
        H_ACC,
        V_ACC,
        SPEED,
        COURSE,
        CORRECTION_AGE
    }

    private record Value(double number, Source source) {}

    private final Map<Quantity, Value> values = new EnumMap<>(Quantity.class);
    private Fix.@Nullable Mode mode;
    private Source modeSource = Source.INDIRECT;
    private boolean hasPositionMessage;

    /** Takes a value, unless it is NaN or infinite. */
    FixDraft set(Quantity quantity, Source source, double number) {
        Value old = values.get(quantity);
        if (Double.isFinite(number) && (old == null || source.compareTo(old.source) >= 0)) {
            values.put(quantity, new Value(number, source));
        }
        return this;
    }

    FixDraft mode(Source source, Fix.@Nullable Mode newMode) {
        if (newMode != null && source.compareTo(modeSource) >= 0) {
            mode = newMode;
            modeSource = source;
        }
        return this;
    }

    /** Takes a position message, which makes the epoch worth reporting even if it holds no position. */
    FixDraft position(Source source, double lat, double lon, double height) {
        hasPositionMessage = true;
        if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) {
            set(Quantity.LAT, source, lat).set(Quantity.LON, source, lon).set(Quantity.HEIGHT, source, height);
        }
        return this;
    }

    /** Takes earth-centred coordinates; receivers send the centre of the earth for none. */
    FixDraft ecef(Source source, double x, double y, double z) {
        Position point = new Position(x, y, z);
        return position(
                source, x == 0 && y == 0 && z == 0 ? Double.NaN : point.latitude(), point.longitude(), point.height());
    }

    FixDraft velocity(Source source, double north, double east) {
        set(Quantity.SPEED, source, Math.hypot(north, east));
        return set(Quantity.COURSE, source, (Math.toDegrees(Math.atan2(east, north)) + 360) % 360);
    }

    /** Takes an earth-centred velocity, if the position that turns it into north and east is known. */
    FixDraft ecefVelocity(Source source, double x, double y, double z) {
        Value latitude = values.get(Quantity.LAT);
        Value longitude = values.get(Quantity.LON);
        if (latitude == null || longitude == null) {
            return this;
        }
        double lat = Math.toRadians(latitude.number);
        double lon = Math.toRadians(longitude.number);
        double outward = x * Math.cos(lon) + y * Math.sin(lon);
        return velocity(source, z * Math.cos(lat) - outward * Math.sin(lat), y * Math.cos(lon) - x * Math.sin(lon));
    }

    boolean hasPositionMessage() {
        return hasPositionMessage;
    }

    Fix toFix(String sender, @Nullable Instant time) {
        Value sats = values.get(Quantity.SATS);
        return new Fix(
                sender,
                time,
                solved(Quantity.LAT, 1e10),
                solved(Quantity.LON, 1e10),
                solved(Quantity.HEIGHT, 1e4),
                mode,
                sats == null ? null : (int) sats.number,
                solved(Quantity.H_ACC, 1e4),
                solved(Quantity.V_ACC, 1e4),
                solved(Quantity.SPEED, 1e4),
                solved(Quantity.COURSE, 1e5),
                solved(Quantity.CORRECTION_AGE, 1e3));
    }

    /** Rounds below what any protocol resolves, so that arithmetic leaves no tail of digits. */
    private @Nullable Double solved(Quantity quantity, double parts) {
        Value value = values.get(quantity);
        return value == null || mode == Fix.Mode.NONE ? null : Math.round(value.number * parts) / parts;
    }
}
