package io.gnssbroker.server.sim;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.server.sim.Constellation.Sighting;
import java.util.List;
import java.util.Map;

/** A surveyed base that sends its position and observations once a second. */
final class SimulatedBase implements Receiver {
    private final int sender;
    private final Position place;
    private boolean started;

    SimulatedBase(int sender, Position place) {
        this.sender = sender;
        this.place = place;
    }

    @Override
    public int period() {
        return 1000;
    }

    @Override
    public List<Frame> solve(long time) {
        List<Sighting> sky = Constellation.seenFrom(place, time);
        Reports reports = new Reports(sender, time);
        reports.add("MSG_BASE_POS_ECEF", Map.of("x", place.x(), "y", place.y(), "z", place.z()));
        reports.observations(sky);
        reports.clock();
        Position wandering = new Horizon(place).at(0.8 * Math.sin(time / 41e3), 1.1 * Math.sin(time / 67e3), 0);
        reports.position(wandering, Reports.SINGLE, 1.5, sky.size());
        reports.housekeeping(sky, !started);
        started = true;
        return reports.frames();
    }
}
