package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Messages;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Writes epochs as MSG_OBS. Owned by its converter's thread. */
final class SbpWriter implements EpochWriter {
    private static final int SIGNALS_PER_FRAME = 14;
    private static final int MAX_SIGNALS = 15 * SIGNALS_PER_FRAME;
    private static final double MAX_RANGE = 0xFFFF_FFFFL * 0.02;
    private static final int FRACTION_BITS = 8;

    /** An observation, and how many of its satellite's come before it. */
    private record Ranked(Observation observation, int rank) {}

    private final Arcs arcs;
    private final Channels channels;
    private final Omissions omissions;

    SbpWriter(Arcs arcs, Channels channels, Omissions omissions) {
        this.arcs = arcs;
        this.channels = channels;
        this.omissions = omissions;
    }

    @Override
    public List<Frame> write(Epoch epoch, int sender) {
        List<Map<String, ?>> signals = choose(epoch).stream()
                .<Map<String, ?>>map(observation -> fields(observation, epoch.time()))
                .toList();
        Map<String, ?> time = Map.of("wn", GpsTime.week(epoch.time()), "tow", GpsTime.ofWeek(epoch.time()));
        int count = (signals.size() + SIGNALS_PER_FRAME - 1) / SIGNALS_PER_FRAME;
        List<Frame> frames = new ArrayList<>();
        for (int index = 0; index < count; index++) {
            int from = index * SIGNALS_PER_FRAME;
            Map<String, ?> header = Map.of("t", time, "n_obs", Map.of("frames", count, "index", index));
            List<?> part = signals.subList(from, Math.min(from + SIGNALS_PER_FRAME, signals.size()));
            frames.add(Messages.sbp("MSG_OBS", sender, Map.of("header", header, "obs", part)));
        }
        return frames;
    }

    /** Returns what can be written. A full epoch sheds the last signals of the satellites that have the most. */
    private List<Observation> choose(Epoch epoch) {
        List<Ranked> usable = new ArrayList<>();
        for (List<Observation> satellite : epoch.bySatellite()) {
            int rank = 0;
            for (Observation observation : satellite) {
                if (isWritable(observation, satellite)) {
                    usable.add(new Ranked(observation, rank++));
                }
            }
        }
        usable.sort(Comparator.comparingInt(Ranked::rank));
        usable.stream().skip(MAX_SIGNALS).forEach(shed -> omissions.add(Omission.EPOCH_FULL, shed.observation));
        return usable.stream()
                .limit(MAX_SIGNALS)
                .map(Ranked::observation)
                .sorted(Comparator.comparingInt(Observation::key))
                .toList();
    }

    private boolean isWritable(Observation observation, List<Observation> ofSatellite) {
        Signal signal = observation.signal();
        double wavelength = channels.wavelength(signal, observation.satellite());
        // Where P and W are both there, their one code goes to W.
        boolean displaced = ofSatellite.stream()
                .map(Observation::signal)
                .anyMatch(other -> other.sbpCode() == signal.sbpCode() && other.id() > signal.id());
        Omission reason;
        if (signal.sbpCode() == Signal.NO_CODE || displaced) {
            reason = Omission.NO_SIGNAL_CODE;
        } else if (observation.satellite() + signal.constellation().prnOffset > 0xFF) {
            reason = Omission.UNKNOWN_SATELLITE;
        } else if (Double.isNaN(wavelength)) {
            reason = Omission.UNKNOWN_CHANNEL;
        } else if (!observation.hasRange() && !observation.hasPhase()) {
            reason = Omission.UNUSABLE;
        } else if (observation.range() < 0
                || observation.range() > MAX_RANGE
                || Math.abs(observation.phase() / wavelength) >= Integer.MAX_VALUE) {
            reason = Omission.OUT_OF_RANGE;
        } else {
            return true;
        }
        omissions.add(reason, observation);
        return false;
    }

    private Map<String, ?> fields(Observation observation, long time) {
        Signal signal = observation.signal();
        double wavelength = channels.wavelength(signal, observation.satellite());
        double doppler = -observation.rate() / wavelength;
        boolean hasDoppler = Math.abs(doppler) < Short.MAX_VALUE;
        return Map.of(
                "P", Messages.scaled(observation.hasRange() ? observation.range() : 0),
                "L", fixedPoint(observation.hasPhase() ? observation.phase() / wavelength : 0),
                "D", fixedPoint(hasDoppler ? doppler : 0),
                "cn0", Math.min(Math.round(observation.cn0() * 4), 0xFF),
                "lock", LockTime.coarse(arcs.advance(observation, time).lockMillis()),
                "flags",
                        Map.of(
                                "pseudorange_valid",
                                observation.hasRange(),
                                "carrier_phase_valid",
                                observation.hasPhase(),
                                "half_cycle_resolved",
                                observation.hasPhase() && observation.halfCycleResolved(),
                                "doppler_valid",
                                hasDoppler),
                "sid",
                        Map.of(
                                "sat",
                                observation.satellite() + signal.constellation().prnOffset,
                                "code",
                                signal.sbpCode()));
    }

    /** The whole part is the floor, so the fraction is never negative. */
    private static Map<String, Long> fixedPoint(double value) {
        long steps = Math.round(Math.scalb(value, FRACTION_BITS));
        return Map.of("i", steps >> FRACTION_BITS, "f", steps & 0xFF);
    }
}
