package io.gnssbroker.server.sim;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.sim.Constellation.Sighting;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * A rover that drives a circle, as a Piksi's own simulator does. Its fix depends on what comes down its link, by a
 * Piksi's rules: whole epochs and a position, from one sender that is not 0.
 */
final class SimulatedRover implements Receiver {
    private static final double RADIUS = 100;
    private static final double SPEED = 4;
    private static final int EPOCHS_TO_FIX = 3;

    /** A real rover holds on for half a minute; this one lets go soon, so that the effect of an outage shows. */
    private static final long MAX_AGE_MILLIS = 5000;

    private static final int NO_AGE = 0xFFFF;

    private final int sender;
    private final Horizon centre;
    private final Random noise;
    private boolean started;
    private long now;

    private int baseSender;
    private @Nullable Position base;
    private long epochTow;
    private int nextIndex;
    private int epochs;
    private long lastEpoch;

    SimulatedRover(int sender, Position centre) {
        this.sender = sender;
        this.centre = new Horizon(centre);
        noise = new Random(sender);
    }

    @Override
    public int period() {
        return 200;
    }

    @Override
    public void receive(Frame frame) {
        Message message = frame.protocol() == Protocol.SBP && frame.sender() != 0 ? Messages.read(frame) : null;
        if (message == null || !message.name().matches("MSG_OBS|MSG_BASE_POS_(ECEF|LLH)")) {
            return;
        }
        if (frame.sender() != baseSender) {
            baseSender = frame.sender();
            base = null;
            epochs = 0;
        }
        switch (message.name()) {
            case "MSG_OBS" -> observe(message.getLong("header.t.tow"), message.getInt("header.n_obs"));
            case "MSG_BASE_POS_ECEF" ->
                base = new Position(message.getDouble("x"), message.getDouble("y"), message.getDouble("z"));
            default ->
                base = Position.ofDegrees(
                        message.getDouble("lat"), message.getDouble("lon"), message.getDouble("height"));
        }
    }

    private void observe(long tow, int sequence) {
        int index = sequence & 0xF;
        boolean inOrder = index == 0 || (tow == epochTow && index == nextIndex);
        epochTow = tow;
        nextIndex = inOrder ? index + 1 : 0;
        if (nextIndex == sequence >>> 4) {
            epochs = Math.min(EPOCHS_TO_FIX, epochs + 1);
            lastEpoch = now;
        }
    }

    @Override
    public List<Frame> solve(long time) {
        now = time;
        if (time - lastEpoch > MAX_AGE_MILLIS) {
            epochs = 0;
        }
        Position reference = epochs > 0 ? base : null;
        int mode = reference == null ? Reports.SINGLE : epochs < EPOCHS_TO_FIX ? Reports.FLOAT : Reports.FIXED;
        double accuracy = mode == Reports.SINGLE ? 1.5 : mode == Reports.FLOAT ? 0.25 : 0.012;

        double angle = SPEED * (time / 1000.0) / RADIUS;
        Position at = centre.at(
                RADIUS * Math.sin(angle) + noise.nextGaussian() * accuracy / 2,
                RADIUS * Math.cos(angle) + noise.nextGaussian() * accuracy / 2,
                noise.nextGaussian() * accuracy);
        List<Sighting> sky = Constellation.seenFrom(at, time);

        Reports reports = new Reports(sender, time);
        reports.clock();
        reports.position(at, mode, accuracy, sky.size());
        reports.add("MSG_VEL_NED", vector(reports, SPEED * Math.cos(angle), -SPEED * Math.sin(angle), 0, 0.05, sky, 1));
        if (reference != null) {
            double[] baseline = new Horizon(reference).toLocal(at);
            reports.add(
                    "MSG_BASELINE_NED", vector(reports, baseline[0], baseline[1], baseline[2], accuracy, sky, mode));
        }
        reports.add(
                "MSG_AGE_CORRECTIONS",
                Map.of("tow", reports.tow(), "age", epochs > 0 ? (time - lastEpoch) / 100 : NO_AGE));
        if (time % 1000 == 0 || !started) {
            reports.housekeeping(sky, !started);
        }
        started = true;
        return reports.frames();
    }

    private static Map<String, ?> vector(
            Reports reports, double east, double north, double up, double accuracy, List<Sighting> sky, int flags) {
        return Map.of(
                "tow",
                reports.tow(),
                "n",
                millimetres(north),
                "e",
                millimetres(east),
                "d",
                millimetres(-up),
                "h_accuracy",
                millimetres(accuracy),
                "v_accuracy",
                millimetres(1.8 * accuracy),
                "n_sats",
                sky.size(),
                "flags",
                flags);
    }

    /** Saturates, as the base may be a recording from another continent. */
    private static int millimetres(double metres) {
        return (int) Math.rint(metres * 1000);
    }
}
