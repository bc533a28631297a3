package io.gnssbroker.server.sim;

import io.gnssbroker.geo.Position;

/** East, north and up at one place, in metres. */
final class Horizon {
    private final Position origin;
    private final double[][] axes;

    Horizon(Position origin) {
        this.origin = origin;
        double lat = Math.toRadians(origin.latitude());
        double lon = Math.toRadians(origin.longitude());
        axes = new double[][] {
            {-Math.sin(lon), Math.cos(lon), 0},
            {-Math.sin(lat) * Math.cos(lon), -Math.sin(lat) * Math.sin(lon), Math.cos(lat)},
            {Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)}
        };
    }

    double[] toLocal(Position point) {
        double[] local = new double[3];
        for (int i = 0; i < local.length; i++) {
            local[i] = axes[i][0] * (point.x() - origin.x())
                    + axes[i][1] * (point.y() - origin.y())
                    + axes[i][2] * (point.z() - origin.z());
        }
        return local;
    }

    Position at(double east, double north, double up) {
        return new Position(
                origin.x() + east * axes[0][0] + north * axes[1][0] + up * axes[2][0],
                origin.y() + east * axes[0][1] + north * axes[1][1] + up * axes[2][1],
                origin.z() + east * axes[0][2] + north * axes[1][2] + up * axes[2][2]);
    }
}
