package io.gnssbroker.relay;

import io.gnssbroker.geo.Position;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bases worth listening to from one place.
 *
 * @param sources the best two in range, so that one stands by, and the current one if it is in range; best first
 * @param distance metres to the nearest live base, in range or not; NaN if there is none
 */
record Nearest(List<String> sources, double distance) {
    /** Changing base costs a rover its fix, so another must be nearer by a tenth and by this many metres. */
    private static final double MARGIN = 500;

    private record Candidate(String source, double distance) {}

    static Nearest to(Position rover, Relay relay, RoverLink link, double maxDistance, @Nullable String current) {
        List<Candidate> inRange = new ArrayList<>();
        double nearest = Double.NaN;
        for (Intake intake : relay.intakes()) {
            Position base = intake.position();
            double distance = base == null ? Double.NaN : base.distanceTo(rover);
            if (intake.name.equals(current)) {
                // A base in a short outage keeps its rovers, unless another is there for them.
                double favoured = base == null ? maxDistance : distance / 1.1 - MARGIN;
                if (base == null || distance <= maxDistance + MARGIN) {
                    inRange.add(new Candidate(intake.name, favoured));
                }
            }
            boolean matters = distance <= maxDistance || (base != null && !(distance >= nearest));
            if (matters && intake.isLive() && link.mayUse(intake.name)) {
                nearest = distance >= nearest ? nearest : distance;
                if (distance <= maxDistance && !intake.name.equals(current)) {
                    inRange.add(new Candidate(intake.name, distance));
                }
            }
        }
        inRange.sort(Comparator.comparingDouble(Candidate::distance));
        List<String> sources = new ArrayList<>();
        for (Candidate candidate : inRange) {
            if (sources.size() < 2 || candidate.source.equals(current)) {
                sources.add(candidate.source);
            }
        }
        return new Nearest(sources, nearest);
    }
}
