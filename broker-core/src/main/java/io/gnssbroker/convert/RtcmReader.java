package io.gnssbroker.convert;

import io.gnssbroker.convert.Epoch.Processing;
import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads MSM4-7, 1002, 1004, 1010 and 1012 of one station. Owned by its converter's thread. */
final class RtcmReader {
    /** The two families may differ by whole cycles. */
    private static final int MSM_ARC = 0;

    private static final int LEGACY_ARC = 1;

    private static final Scale LEGACY_PHASE = new Scale(20, 0.0005);
    private static final Scale LEGACY_L2_RANGE = new Scale(14, 0.02);
    private static final int NO_L1_RANGE = 0x80000;
    private static final int ROLLOVER_CYCLES = 1500;
    private static final int FIRST_SBAS_ID = 40;

    /** The MSM id for each L2 code indicator. MSM has none for cross-correlation. */
    private static final int[] GPS_L2_SIGNALS = {17, 9, 0, 10};

    private static final int[] GLONASS_L2_SIGNALS = {8, 9, 0, 0};

    /** A legacy phase less its range, in cycles and with the rollovers undone. */
    private record Unrolled(double cycles, long lockMillis) {}

    private final Channels channels;
    private final Omissions omissions;
    private final Map<Integer, Unrolled> unrolled = new HashMap<>();

    RtcmReader(Channels channels, Omissions omissions) {
        this.channels = channels;
        this.omissions = omissions;
    }

    Epoch read(RtcmEpochs.Group group) {
        List<Observation> observations = new ArrayList<>();
        Map<Constellation, Processing> processing = new EnumMap<>(Constellation.class);
        for (RtcmHeader header : group.messages()) {
            Message message = header.message();
            int smoothing = message.getInt("smoothing");
            int interval = message.getInt("smoothing_interval");
            if (header.level() == 0) {
                processing.put(header.constellation(), Processing.ofSmoothing(smoothing, interval));
                message.getStructs("satellites").forEach(each -> legacy(header.constellation(), each, observations));
            } else {
                int steering = message.getInt("clock_steering");
                int external = message.getInt("external_clock");
                processing.put(
                        header.constellation(),
                        new Processing(message.getInt("iods"), steering, external, smoothing, interval));
                msm(header, observations);
            }
        }
        return new Epoch(group.time(), group.leapSeconds(), group.dayKnown(), observations, processing);
    }

    private void msm(RtcmHeader header, List<Observation> out) {
        Message message = header.message();
        MsmForm form = MsmForm.ofLevel(header.level());
        boolean hasRates = MsmForm.hasRates(header.level());
        long[] satellites = message.getLongs("satellites");
        long[] signals = message.getLongs("signals");
        long[] wholeRanges = message.getLongs("whole_range");
        long[] roughRanges = message.getLongs("rough_range");
        long[] ranges = message.getLongs("fine_range");
        long[] phases = message.getLongs("fine_phase");
        long[] locks = message.getLongs("lock");
        long[] halfCycles = message.getLongs("half_cycle");
        long[] cn0s = message.getLongs("cn0");
        long[] extendedInfo = hasRates ? message.getLongs("extended_info") : new long[0];
        long[] roughRates = hasRates ? message.getLongs("rough_rate") : new long[0];
        long[] rates = hasRates ? message.getLongs("fine_rate") : new long[0];
        long mask = message.getLong("cell_mask");
        int bit = satellites.length * signals.length;
        int cell = 0;
        for (int i = 0; i < satellites.length; i++) {
            int satellite = (int) satellites[i];
            if (hasRates && header.isGlonass()) {
                channels.learn(satellite, (int) extendedInfo[i] - Channels.BIAS);
            }
            double rough = wholeRanges[i] == MsmForm.NO_WHOLE_RANGE
                    ? Double.NaN
                    : (wholeRanges[i] * MsmForm.ROUGH_STEPS + roughRanges[i]) * MsmForm.ROUGH_STEP;
            for (long id : signals) {
                if ((mask >>> --bit & 1) == 0) {
                    continue;
                }
                out.add(new Observation(
                        Signal.ofMsm(header.constellation(), (int) id),
                        satellite,
                        rough + form.range().read(ranges[cell]),
                        rough + form.phase().read(phases[cell]),
                        hasRates
                                ? MsmForm.ROUGH_RATE.read(roughRates[i]) + MsmForm.FINE_RATE.read(rates[cell])
                                : Double.NaN,
                        (double) cn0s[cell] / form.cn0Steps(),
                        form.readLock(locks[cell]),
                        halfCycles[cell] == 0,
                        MSM_ARC,
                        rough));
                cell++;
            }
        }
    }

    private void legacy(Constellation ofMessage, Fields fields, List<Observation> out) {
        int id = fields.getInt("satellite");
        boolean sbas = id >= FIRST_SBAS_ID;
        Constellation constellation = sbas ? Constellation.SBAS : ofMessage;
        int satellite = sbas ? id - FIRST_SBAS_ID + 1 : id;
        if (constellation == Constellation.GLONASS) {
            channels.learn(satellite, fields.getInt("channel") - Channels.BIAS);
        }
        double range = fields.getScaled("l1_range") + fields.getScaled("l1_ambiguity");
        boolean onlyForL2 =
                fields.getInt("l1_range") == NO_L1_RANGE && fields.getInt("l1_phase") == LEGACY_PHASE.none();
        Signal l1 = Signal.ofMsm(constellation, 2 + fields.getInt("l1_code"));
        legacyBand(fields, "l1", l1, satellite, range, onlyForL2 ? Double.NaN : 0, out);
        // SBAS has no L2, and its senders leave those fields 0 rather than invalid.
        if (fields.has("l2_code") && !sbas) {
            int[] ids = constellation == Constellation.GLONASS ? GLONASS_L2_SIGNALS : GPS_L2_SIGNALS;
            Signal l2 = Signal.ofMsm(constellation, ids[fields.getInt("l2_code")]);
            legacyBand(fields, "l2", l2, satellite, range, LEGACY_L2_RANGE.read(fields.getLong("l2_range")), out);
        }
    }

    /** Adds one band's observation, whose range and phase are given as differences from the L1 range. */
    private void legacyBand(
            Fields fields,
            String band,
            Signal signal,
            int satellite,
            double l1Range,
            double range,
            List<Observation> out) {
        double phase = LEGACY_PHASE.read(fields.getLong(band + "_phase"));
        if (Double.isNaN(range) && Double.isNaN(phase)) {
            return;
        }
        if (!Constellation.isSatellite(satellite)) {
            omissions.add(Omission.UNKNOWN_SATELLITE, signal, satellite);
        } else if (Double.isNaN(signal.wavelength(0))) {
            omissions.add(Omission.NO_SIGNAL_CODE, signal, satellite);
        } else if (Double.isNaN(channels.wavelength(signal, satellite))) {
            omissions.add(Omission.UNKNOWN_CHANNEL, signal, satellite);
        } else {
            LockTime lock = LockTime.ofLegacy(fields.getInt(band + "_lock"));
            out.add(new Observation(
                    signal,
                    satellite,
                    l1Range + range,
                    l1Range + unroll(signal, satellite, phase, lock),
                    Double.NaN,
                    fields.getScaled(band + "_cn0"),
                    lock,
                    true,
                    LEGACY_ARC,
                    Double.NaN));
        }
    }

    /** Undoes the steps of 1500 cycles by which a sender keeps a phase near its range. They are no slips. */
    private double unroll(Signal signal, int satellite, double metres, LockTime lock) {
        int key = Observation.key(signal, satellite);
        double wavelength = channels.wavelength(signal, satellite);
        double cycles = metres / wavelength;
        Unrolled last = unrolled.get(key);
        if (last != null && lock.least() < last.lockMillis) {
            unrolled.remove(key);
        } else if (last != null) {
            cycles += ROLLOVER_CYCLES * Math.rint((last.cycles - cycles) / ROLLOVER_CYCLES);
        }
        if (!Double.isNaN(cycles)) {
            unrolled.put(key, new Unrolled(cycles, lock.least()));
        }
        return cycles * wavelength;
    }
}
