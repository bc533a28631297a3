package io.gnssbroker.server.watch;

import io.gnssbroker.nav.Fix;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Judges one connection that is sent something. It is shown a sample about once a second, always on one thread. */
final class ClientCheck {
    private static final long TIME_TO_FIX = TimeUnit.SECONDS.toNanos(22);

    /** In seconds. Rovers repeat their GGA every ten. */
    private static final double FRESH = 15;

    /**
     * How a rover is doing.
     *
     * @param correctionAge seconds since its last epoch, or NaN
     * @param fix its last report, or null
     * @param fixAge seconds since that
     * @param distance metres to its base or, with none, to the nearest; NaN if unknown
     */
    record RoverState(double correctionAge, @Nullable Fix fix, double fixAge, double distance, double maxDistance) {}

    private final Shortfall shortfall;
    private long hopefulAt;

    ClientCheck(Shortfall.Flow start) {
        shortfall = new Shortfall(start);
        hopefulAt = start.nanos();
    }

    void judge(Shortfall.Flow flow, @Nullable RoverState rover, Map<Code, String> found) {
        shortfall.note(flow);
        if (shortfall.isTooSlow()) {
            found.put(Code.LINK_TOO_SLOW, shortfall.describe());
        }
        if (rover == null) {
            return;
        }
        if (rover.distance > rover.maxDistance) {
            // Only the limit: a finding is shown to users who may not learn the distance.
            double limit = rover.maxDistance;
            found.put(
                    Code.ROVER_TOO_FAR,
                    "The rover is more than " + (limit < 1000 ? (long) limit + " m" : (long) (limit / 1000) + " km")
                            + " from the base. Use a nearer one, and check that the base's coordinates are right.");
        }
        Fix.Mode mode = modeShortOfFixed(rover);
        if (mode == null) {
            hopefulAt = flow.nanos();
        } else if (flow.nanos() - hopefulAt >= TIME_TO_FIX) {
            found.put(
                    Code.ROVER_NO_FIX,
                    "The rover gets corrections, but its mode stays '" + mode.id() + "'. "
                            + (mode == Fix.Mode.FLOAT || mode == Fix.Mode.NONE
                                    ? "Give its antenna a clear view of the sky"
                                    : "Check that it accepts this protocol on this port")
                            + ", and look at the findings of its base.");
        }
    }

    /** Returns null unless the rover has what it needs to fix, and says that it has not. */
    private static Fix.@Nullable Mode modeShortOfFixed(RoverState rover) {
        Fix fix = rover.fix;
        if (fix == null || rover.fixAge > FRESH || !(rover.correctionAge <= Cadence.RECENT / 1e9)) {
            return null;
        }
        // str2str and others make up a GGA, with no satellites, just to say where they are.
        boolean madeUp = fix.mode() == Fix.Mode.SINGLE && Integer.valueOf(0).equals(fix.sats());
        return madeUp || fix.mode() == Fix.Mode.FIXED ? null : fix.mode();
    }
}
