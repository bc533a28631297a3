package io.gnssbroker.convert;

import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads RXM-RAWX, and moves each epoch to its nominal time. Owned by its converter's thread. */
final class RawxReader {
    /** Milliseconds of which the usual measurement periods are multiples, the likeliest first. */
    private static final int[] GRIDS = {100, 50, 125, 40, 25, 20};

    private static final int FINEST_GRID = 10;

    /** How far, as a share of the grid, a time tag may be from its nominal time. */
    private static final double REACH = 0.35;

    /** What the receiver writes for a phase that it lacks, even at times with the valid bit set. */
    private static final double NO_PHASE = -0.5;

    private final Channels channels;
    private final Calendar calendar;
    private final Omissions omissions;
    private double previousTag = Double.NaN;

    RawxReader(Channels channels, Calendar calendar, Omissions omissions) {
        this.channels = channels;
        this.calendar = calendar;
        this.omissions = omissions;
    }

    /** Returns the time on the receiver's clock, or 0 if it has none yet. */
    static long time(Message message) {
        double seconds = message.getDouble("rcvTow");
        boolean valid = message.getInt("week") > 0 && seconds >= 0 && seconds <= 604_801;
        return valid ? message.getLong("week") * GpsTime.WEEK + Math.round(seconds * 1000) : 0;
    }

    Epoch read(Message message) {
        double seconds = message.getDouble("rcvTow");
        double tag = seconds * 1000;
        long nominal = nominal(tag, tag - previousTag);
        previousTag = tag;
        long time = message.getLong("week") * GpsTime.WEEK + nominal;
        if (message.getBoolean("recStat.leapSec")) {
            calendar.leapSeconds.declare(message.getInt("leapS"), time);
        }
        // Moving the time tag is the same as changing the receiver's clock error, so nothing is extrapolated.
        // The whole seconds go first, since rounding the tag itself would cost a tenth of a cycle.
        double whole = Math.floor(seconds);
        double shift = ((seconds - whole) * 1000 - (nominal - whole * 1000)) * Observation.LIGHT_MILLISECOND;
        List<Observation> observations = new ArrayList<>();
        message.getStructs("group").forEach(fields -> read(fields, shift, observations));
        return new Epoch(time, calendar.leapSeconds.at(time), true, observations, Map.of());
    }

    /** The message does not give the period, so the step from the last epoch has to, unless the clock was just reset. */
    private static long nominal(double tag, double step) {
        for (boolean byStep : new boolean[] {true, false}) {
            for (int grid : GRIDS) {
                if ((!byStep || Math.abs(Math.IEEEremainder(step, grid)) <= 2)
                        && Math.abs(Math.IEEEremainder(tag, grid)) <= REACH * grid) {
                    return Math.round(tag / grid) * grid;
                }
            }
        }
        return Math.round(tag / FINEST_GRID) * FINEST_GRID;
    }

    private void read(Fields fields, double shift, List<Observation> out) {
        Constellation constellation = Constellation.ofUbx(fields.getInt("gnssId"));
        Signal signal = constellation == null ? null : Signal.ofUbx(constellation, fields.getInt("sigId"));
        if (signal == null) {
            omissions.add(
                    Omission.NO_SIGNAL_CODE, "gnssId " + fields.getInt("gnssId") + " sigId " + fields.getInt("sigId"));
            return;
        }
        int satellite =
                fields.getInt("svId") - (constellation == Constellation.SBAS ? Constellation.SBAS.prnOffset : 0);
        if (!Constellation.isSatellite(satellite)) {
            omissions.add(Omission.UNKNOWN_SATELLITE, signal, satellite);
            return;
        }
        if (constellation == Constellation.GLONASS) {
            channels.learn(satellite, fields.getInt("freqId") - Channels.BIAS);
        }
        double wavelength = channels.wavelength(signal, satellite);
        if (Double.isNaN(wavelength)) {
            omissions.add(Omission.UNKNOWN_CHANNEL, signal, satellite);
            return;
        }
        double cycles = fields.getDouble("cpMes");
        boolean hasPhase = fields.getBoolean("trkStat.cpValid") && cycles != NO_PHASE;
        // u-blox tracks BeiDou's geostationary satellites half a cycle from where other makes do.
        boolean geostationary = constellation == Constellation.BEIDOU && (satellite <= 5 || satellite >= 59);
        out.add(new Observation(
                signal,
                satellite,
                fields.getBoolean("trkStat.prValid") ? fields.getDouble("prMes") - shift : Double.NaN,
                hasPhase ? (cycles + (geostationary ? 0.5 : 0)) * wavelength - shift : Double.NaN,
                -fields.getDouble("doMes") * wavelength,
                fields.getDouble("cno"),
                LockTime.ofRawx(fields.getInt("locktime")),
                fields.getBoolean("trkStat.halfCyc"),
                fields.getInt("trkStat.subHalfCyc"),
                Double.NaN));
    }
}
