package io.gnssbroker.convert;

import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers and reads one sender's MSG_OBS. Owned by its converter's thread. */
final class SbpReader {
    static final int MSG_OBS = 0x4A;

    private static final int MSG_OSR = 0x640;

    private final Channels channels;
    private final Calendar calendar;
    private final Omissions omissions;
    private final List<Message> open = new ArrayList<>();

    SbpReader(Channels channels, Calendar calendar, Omissions omissions) {
        this.channels = channels;
        this.calendar = calendar;
        this.omissions = omissions;
    }

    /** Returns whether a type is one of the forerunners of MSG_OBS, which have no lock time. */
    static boolean isOld(int type) {
        return type == 0x43 || type == 0x45 || type == 0x49;
    }

    static boolean isObservation(int type) {
        return type == MSG_OBS || type == MSG_OSR || isOld(type);
    }

    static long time(Message message) {
        return message.getLong("header.t.wn") * GpsTime.WEEK + message.getLong("header.t.tow");
    }

    /** Returns the epoch that this frame completes, or null. Like a Piksi, it takes only whole epochs. */
    @Nullable
    Epoch add(Message message) {
        int index = message.getInt("header.n_obs.index");
        if (!open.isEmpty() && (index != open.size() || time(message) != time(open.get(0)))) {
            flush();
        }
        open.add(message);
        if (index != open.size() - 1) {
            flush();
        }
        if (open.isEmpty() || open.size() < message.getInt("header.n_obs.frames")) {
            return null;
        }
        // MSM has whole milliseconds. Moving the time tag is the same as changing the receiver's clock error.
        double shift = message.getLong("header.t.ns_residual") * 1e-9 * Signal.SPEED_OF_LIGHT;
        List<Observation> observations = new ArrayList<>();
        open.forEach(frame -> frame.getStructs("obs").forEach(fields -> read(fields, shift, observations)));
        open.clear();
        long time = time(message);
        return new Epoch(time, calendar.leapSeconds.at(time), true, observations, Map.of());
    }

    /** Gives up on the open epoch, if there is one. */
    void flush() {
        open.forEach(message -> omissions.add(Omission.INCOMPLETE_EPOCH, "sbp MSG_OBS"));
        open.clear();
    }

    private void read(Fields fields, double shift, List<Observation> out) {
        Signal signal = Signal.ofSbp(fields.getInt("sid.code"));
        if (signal == null) {
            omissions.add(Omission.NO_SIGNAL_CODE, "SBP code " + fields.getInt("sid.code"));
            return;
        }
        int satellite = fields.getInt("sid.sat") - signal.constellation().prnOffset;
        if (!Constellation.isSatellite(satellite)) {
            omissions.add(Omission.UNKNOWN_SATELLITE, signal, satellite);
            return;
        }
        double wavelength = channels.wavelength(signal, satellite);
        if (Double.isNaN(wavelength)) {
            omissions.add(Omission.UNKNOWN_CHANNEL, signal, satellite);
        } else if (fields.getBoolean("flags.raim_excluded")) {
            omissions.add(Omission.UNUSABLE, signal, satellite);
        } else {
            out.add(new Observation(
                    signal,
                    satellite,
                    fields.getBoolean("flags.pseudorange_valid") ? fields.getScaled("P") - shift : Double.NaN,
                    fields.getBoolean("flags.carrier_phase_valid")
                            ? fixedPoint(fields.getStruct("L")) * wavelength - shift
                            : Double.NaN,
                    fields.getBoolean("flags.doppler_valid")
                            ? -fixedPoint(fields.getStruct("D")) * wavelength
                            : Double.NaN,
                    fields.getScaled("cn0"),
                    LockTime.ofCoarse(fields.getInt("lock") & 0xF),
                    fields.getBoolean("flags.half_cycle_resolved"),
                    0,
                    Double.NaN));
        }
    }

    private static double fixedPoint(Fields number) {
        return number.getDouble("i") + number.getScaled("f");
    }
}
