package io.gnssbroker.convert;

import io.gnssbroker.convert.Epoch.Processing;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Messages;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongBiFunction;
import java.util.function.ToLongFunction;

/** Writes epochs as MSM4 or MSM7. Owned by its converter's thread. */
final class MsmWriter implements EpochWriter {
    /** A new phase further than this from its range is moved, to leave it room to drift within the field's 1171 m. */
    private static final double PHASE_MARGIN = 500;

    private static final int MAX_CN0 = 64;
    private static final int NO_CHANNEL = 15;

    private record Cell(Observation observation, long phase, long lockMillis) {}

    /** A satellite, with its rough range in steps and its rough rate as on the wire. */
    private record Row(Constellation constellation, int satellite, long rough, long roughRate, List<Cell> cells) {
        long signalMask() {
            return cells.stream()
                    .mapToLong(cell -> signalBit(cell.observation.signal().id()))
                    .reduce(0, (a, b) -> a | b);
        }
    }

    private final int level;
    private final MsmForm form;
    private final Arcs arcs;
    private final Channels channels;
    private final Omissions omissions;

    MsmWriter(int level, Arcs arcs, Channels channels, Omissions omissions) {
        this.level = level;
        this.form = MsmForm.ofLevel(level);
        this.arcs = arcs;
        this.channels = channels;
        this.omissions = omissions;
    }

    @Override
    public List<Frame> write(Epoch epoch, int station) {
        List<List<Row>> messages = new ArrayList<>();
        List<Row> rows = new ArrayList<>();
        long signals = 0;
        for (List<Observation> satellite : epoch.bySatellite()) {
            Row row = row(satellite, epoch.time());
            if (row.cells.isEmpty()) {
                continue;
            }
            signals |= row.signalMask();
            if (rows.isEmpty()
                    || rows.get(0).constellation != row.constellation
                    || (rows.size() + 1) * Long.bitCount(signals) > MsmForm.MAX_CELLS) {
                rows = new ArrayList<>();
                messages.add(rows);
                signals = row.signalMask();
            }
            rows.add(row);
        }
        List<Frame> frames = new ArrayList<>();
        for (List<Row> message : messages) {
            Constellation constellation = message.get(0).constellation;
            Map<String, Object> fields = header(epoch, constellation);
            fields.put("station_id", station);
            fields.put("multiple_message", frames.size() + 1 < messages.size());
            putMasks(message, fields);
            putData(message, fields);
            frames.add(Messages.rtcm3(constellation.msmBase + level, fields));
        }
        return frames;
    }

    private Row row(List<Observation> observations, long time) {
        Observation first = observations.get(0);
        double reference = reference(observations);
        long rough = Math.round(reference / MsmForm.ROUGH_STEP);
        boolean fits = Double.isFinite(reference) && rough >= 0 && rough < MsmForm.NO_WHOLE_RANGE * MsmForm.ROUGH_STEPS;
        double metres = rough * MsmForm.ROUGH_STEP;
        List<Cell> cells = new ArrayList<>();
        for (Observation observation : observations) {
            if (!observation.hasRange() && !observation.hasPhase()) {
                omissions.add(Omission.UNUSABLE, observation);
            } else if (!fits || (observation.hasRange() && !form.range().holds(observation.range() - metres))) {
                omissions.add(Omission.OUT_OF_RANGE, observation);
            } else {
                Arcs.Arc arc = arcs.advance(observation, time);
                long phase = phase(observation, metres, arc);
                cells.add(new Cell(observation, phase, arc.lockMillis()));
            }
        }
        double rate = cells.stream()
                .mapToDouble(cell -> cell.observation.rate())
                .filter(Double::isFinite)
                .findFirst()
                .orElse(Double.NaN);
        return new Row(first.signal().constellation(), first.satellite(), rough, MsmForm.ROUGH_RATE.write(rate), cells);
    }

    /** Returns the range about which a satellite's signals are coded: the middle of them, if that suits them all. */
    private static double reference(List<Observation> observations) {
        if (!Double.isNaN(observations.get(0).roughRange())) {
            return observations.get(0).roughRange();
        }
        List<Observation> ranged =
                observations.stream().filter(Observation::hasRange).toList();
        if (ranged.isEmpty()) {
            return Double.NaN;
        }
        DoubleSummaryStatistics ranges =
                ranged.stream().mapToDouble(Observation::range).summaryStatistics();
        return ranges.getMax() - ranges.getMin() < MsmForm.ROUGH_STEP
                ? (ranges.getMin() + ranges.getMax()) / 2
                : ranged.get(0).range();
    }

    /** Returns the fine phase, less a number of whole cycles that stays the same for as long as it can. */
    private long phase(Observation observation, double rough, Arcs.Arc arc) {
        double metres = observation.phase() - rough;
        if (!observation.hasPhase() || !Double.isNaN(observation.roughRange())) {
            return form.phase().write(metres);
        }
        double wavelength = channels.wavelength(observation.signal(), observation.satellite());
        if (Double.isNaN(arc.offset)) {
            arc.offset = Math.abs(metres) < PHASE_MARGIN ? 0 : Math.rint(metres / wavelength);
        } else if (!form.phase().holds(metres - arc.offset * wavelength)) {
            arc.offset = Math.rint(metres / wavelength);
            arc.breakNow();
        }
        return form.phase().write(metres - arc.offset * wavelength);
    }

    private static Map<String, Object> header(Epoch epoch, Constellation constellation) {
        Map<String, Object> fields = new HashMap<>();
        if (constellation == Constellation.GLONASS) {
            long moscow = GpsTime.ofWeek(epoch.time() - epoch.leapSeconds() * GpsTime.SECOND + GpsTime.MOSCOW);
            fields.put("day", epoch.dayKnown() ? moscow / GpsTime.DAY : RtcmHeader.UNKNOWN_DAY);
            fields.put("epoch", moscow % GpsTime.DAY);
        } else {
            fields.put("epoch", GpsTime.ofWeek(epoch.time() - constellation.lag()));
        }
        Processing processing = epoch.processing().getOrDefault(constellation, Processing.UNKNOWN);
        fields.put("iods", processing.session());
        fields.put("clock_steering", processing.clockSteering());
        fields.put("external_clock", processing.externalClock());
        fields.put("smoothing", processing.smoothing());
        fields.put("smoothing_interval", processing.smoothingInterval());
        return fields;
    }

    private static void putMasks(List<Row> rows, Map<String, Object> fields) {
        long satellites = 0;
        long signals = 0;
        for (Row row : rows) {
            satellites |= 1L << (Long.SIZE - row.satellite);
            signals |= row.signalMask();
        }
        long cells = 0;
        for (Row row : rows) {
            long own = row.signalMask();
            for (long left = signals; left != 0; left ^= Long.highestOneBit(left)) {
                cells = cells << 1 | ((own & Long.highestOneBit(left)) != 0 ? 1 : 0);
            }
        }
        fields.put("satellite_mask", satellites);
        fields.put("signal_mask", signals);
        fields.put("cell_mask", cells);
    }

    private void putData(List<Row> rows, Map<String, Object> fields) {
        fields.put("whole_range", perSatellite(rows, row -> row.rough / MsmForm.ROUGH_STEPS));
        fields.put("rough_range", perSatellite(rows, row -> row.rough % MsmForm.ROUGH_STEPS));
        fields.put(
                "fine_range",
                perCell(
                        rows,
                        (row, cell) -> form.range().write(cell.observation.range() - row.rough * MsmForm.ROUGH_STEP)));
        fields.put("fine_phase", perCell(rows, (row, cell) -> cell.phase));
        fields.put("lock", perCell(rows, (row, cell) -> form.writeLock(cell.lockMillis)));
        fields.put("half_cycle", perCell(rows, (row, cell) -> cell.observation.halfCycleResolved() ? 0 : 1));
        fields.put("cn0", perCell(rows, (row, cell) -> cn0(cell.observation.cn0())));
        if (MsmForm.hasRates(level)) {
            fields.put("extended_info", perSatellite(rows, this::extendedInfo));
            fields.put("rough_rate", perSatellite(rows, row -> row.roughRate));
            fields.put(
                    "fine_rate",
                    perCell(
                            rows,
                            (row, cell) -> MsmForm.FINE_RATE.write(
                                    cell.observation.rate() - MsmForm.ROUGH_RATE.read(row.roughRate))));
        }
    }

    private long cn0(double dbHz) {
        return Math.min(Math.round(dbHz * form.cn0Steps()), MAX_CN0 * (long) form.cn0Steps() - 1);
    }

    private long extendedInfo(Row row) {
        if (row.constellation != Constellation.GLONASS) {
            return 0;
        }
        int channel = channels.of(row.satellite);
        return channel == Channels.UNKNOWN ? NO_CHANNEL : channel + Channels.BIAS;
    }

    private static long signalBit(int id) {
        return 1L << (Integer.SIZE - id);
    }

    private static long[] perSatellite(List<Row> rows, ToLongFunction<Row> value) {
        return rows.stream().mapToLong(value).toArray();
    }

    private static long[] perCell(List<Row> rows, ToLongBiFunction<Row, Cell> value) {
        return rows.stream()
                .flatMapToLong(row -> row.cells.stream().mapToLong(cell -> value.applyAsLong(row, cell)))
                .toArray();
    }
}
