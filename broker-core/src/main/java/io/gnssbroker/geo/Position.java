package io.gnssbroker.geo;

import java.util.Locale;

/** A point in earth-centred, earth-fixed WGS 84 coordinates, in metres. */
public record Position(double x, double y, double z) {
    private static final double RADIUS = 6378137.0;
    private static final double FLATTENING = 1 / 298.257223563;
    private static final double E2 = FLATTENING * (2 - FLATTENING);

    /** Makes a position from degrees and metres above the ellipsoid. */
    public static Position ofDegrees(double latitude, double longitude, double height) {
        double lat = Math.toRadians(latitude);
        double lon = Math.toRadians(longitude);
        double normal = normalRadius(lat);
        double fromAxis = (normal + height) * Math.cos(lat);
        return new Position(
                fromAxis * Math.cos(lon), fromAxis * Math.sin(lon), (normal * (1 - E2) + height) * Math.sin(lat));
    }

    /**
     * Reads {@code LAT,LON,HEIGHT}: decimal degrees, and metres above the ellipsoid.
     *
     * @throws IllegalArgumentException with the cause
     */
    public static Position parse(String text) {
        String number = "\\s*[-+]?[0-9]+(\\.[0-9]+)?\\s*";
        if (!text.matches(number + "," + number + "," + number)) {
            throw new IllegalArgumentException("'" + text + "' is no position; write LAT,LON,HEIGHT in decimal degrees"
                    + " and metres above the ellipsoid, such as 48.1374,11.5755,566.3");
        }
        String[] parts = text.split(",", -1);
        double latitude = Double.parseDouble(parts[0]);
        double longitude = Double.parseDouble(parts[1]);
        double height = Double.parseDouble(parts[2]);
        if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180 || Math.abs(height) > 20_000) {
            throw new IllegalArgumentException(
                    "'" + text + "' is off the map: latitude runs to 90, longitude to 180 and height to 20000 m");
        }
        return ofDegrees(latitude, longitude, height);
    }

    /** Returns degrees north. */
    public double latitude() {
        return Math.toDegrees(latitudeRadians());
    }

    /** Returns degrees east. */
    public double longitude() {
        return Math.toDegrees(Math.atan2(y, x));
    }

    /** Returns metres above the ellipsoid. */
    public double height() {
        double lat = latitudeRadians();
        return Math.hypot(x, y) * Math.cos(lat) + z * Math.sin(lat) - RADIUS * RADIUS / normalRadius(lat);
    }

    /** Returns the length of the straight line to {@code other}, in metres. */
    public double distanceTo(Position other) {
        double dx = x - other.x;
        double dy = y - other.y;
        double dz = z - other.z;
        return Math.sqrt(dx * dx + dy * dy + dz * dz);
    }

    private double latitudeRadians() {
        double fromAxis = Math.hypot(x, y);
        double lat = Math.atan2(z, fromAxis * (1 - E2));
        for (int i = 0; i < 5; i++) {
            lat = Math.atan2(z + E2 * normalRadius(lat) * Math.sin(lat), fromAxis);
        }
        return lat;
    }

    private static double normalRadius(double latitudeRadians) {
        double sin = Math.sin(latitudeRadians);
        return RADIUS / Math.sqrt(1 - E2 * sin * sin);
    }

    /** Returns the form that {@link #parse} reads. */
    @Override
    public String toString() {
        return String.format(Locale.ROOT, "%.9f,%.9f,%.4f", latitude(), longitude(), height());
    }
}
