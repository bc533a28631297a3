package io.gnssbroker.server.sim;

import io.gnssbroker.geo.Position;
import java.util.ArrayList;
import java.util.List;

/** Thirty GPS satellites on ideal circular orbits, in six planes. */
final class Constellation {
    private static final double RADIUS = 26_560_000;
    private static final double INCLINATION = Math.toRadians(55);
    private static final double ORBIT_SECONDS = 43_082;
    private static final double EARTH_RATE = 7.2921151467e-5;
    private static final double MASK_DEGREES = 10;

    /**
     * A satellite as seen from one place.
     *
     * @param elevation degrees
     * @param azimuth degrees
     * @param range metres
     * @param rate metres a second, positive when it recedes
     */
    record Sighting(int prn, double elevation, double azimuth, double range, double rate) {
        /** Returns a plausible C/N0 in dB-Hz. */
        double strength() {
            return 34 + 16 * Math.sin(Math.toRadians(elevation));
        }
    }

    private Constellation() {}

    static List<Sighting> seenFrom(Position place, long timeMillis) {
        Horizon horizon = new Horizon(place);
        double seconds = timeMillis / 1000.0;
        List<Sighting> seen = new ArrayList<>();
        for (int prn = 1; prn <= 30; prn++) {
            Position satellite = satellite(prn, seconds);
            double range = satellite.distanceTo(place);
            double[] enu = horizon.toLocal(satellite);
            double elevation = Math.toDegrees(Math.asin(enu[2] / range));
            if (elevation >= MASK_DEGREES) {
                double azimuth = (Math.toDegrees(Math.atan2(enu[0], enu[1])) + 360) % 360;
                double rate = satellite(prn, seconds + 0.5).distanceTo(place)
                        - satellite(prn, seconds - 0.5).distanceTo(place);
                seen.add(new Sighting(prn, elevation, azimuth, range, rate));
            }
        }
        return seen;
    }

    private static Position satellite(int prn, double seconds) {
        int plane = (prn - 1) % 6;
        int slot = (prn - 1) / 6;
        double node = 2 * Math.PI * plane / 6 - EARTH_RATE * seconds;
        double along = 2 * Math.PI * (seconds / ORBIT_SECONDS + slot / 5.0 + plane / 30.0);
        double x = RADIUS * Math.cos(along);
        double y = RADIUS * Math.sin(along) * Math.cos(INCLINATION);
        return new Position(
                x * Math.cos(node) - y * Math.sin(node),
                x * Math.sin(node) + y * Math.cos(node),
                RADIUS * Math.sin(along) * Math.sin(INCLINATION));
    }
}
