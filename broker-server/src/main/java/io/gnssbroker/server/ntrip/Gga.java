package io.gnssbroker.server.ntrip;

import io.gnssbroker.frame.Frames;
import io.gnssbroker.geo.Position;
import io.gnssbroker.nav.Fix;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Objects;

/**
 * Writes the sentence that tells a caster where a rover is, in the plainest form: the talker GP, padded degrees, and
 * never the quality 0, which Millipede ignores. The height is ellipsoidal, with a geoid separation of 0.
 */
final class Gga {
    private static final int PARTS_OF_A_MINUTE = 100_000;
    private static final int USUAL_SATELLITES = 12;

    private Gga() {}

    /** Returns the sentence with its line end. */
    static String of(Position at, Instant time) {
        return write(at.latitude(), at.longitude(), at.height(), 1, USUAL_SATELLITES, time);
    }

    /** The fix must have a position. */
    static String of(Fix fix, Instant time) {
        int quality = switch (Objects.requireNonNullElse(fix.mode(), Fix.Mode.SINGLE)) {
            case FIXED -> 4;
            case FLOAT -> 5;
            case DGNSS, SBAS -> 2;
            default -> 1;
        };
        Integer satellites = fix.sats();
        return write(
                Objects.requireNonNull(fix.lat()),
                Objects.requireNonNull(fix.lon()),
                Objects.requireNonNullElse(fix.height(), 0.0),
                quality,
                satellites == null || satellites == 0 ? USUAL_SATELLITES : Math.min(satellites, 99),
                time);
    }

    private static String write(double lat, double lon, double height, int quality, int satellites, Instant time) {
        String text = String.format(
                Locale.ROOT,
                "GPGGA,%tH%<tM%<tS.00,%s,%s,%s,%s,%d,%02d,1.0,%.2f,M,0.0,M,,",
                LocalTime.ofInstant(time, ZoneOffset.UTC),
                angle(lat, "%02d"),
                lat < 0 ? "S" : "N",
                angle(lon, "%03d"),
                lon < 0 ? "W" : "E",
                quality,
                satellites,
                Math.abs(height) < 100_000 ? height : 0);
        return new String(Frames.nmea(text).bytes(), StandardCharsets.US_ASCII);
    }

    /** Rounded as a whole, so that the minutes never read 60. */
    private static String angle(double degrees, String degreesFormat) {
        long parts = Math.round(Math.abs(degrees) * 60 * PARTS_OF_A_MINUTE);
        long minutes = parts / PARTS_OF_A_MINUTE;
        return String.format(
                Locale.ROOT, degreesFormat + "%02d.%05d", minutes / 60, minutes % 60, parts % PARTS_OF_A_MINUTE);
    }
}
