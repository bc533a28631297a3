package io.gnssbroker.server.watch;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says what in a base's stream would keep a rover from fixing. It belongs to the thread of its {@link Stations}. */
public final class BaseCheck {
    /** How long a station message may be missing. Most bases repeat theirs every 1 to 20 seconds. */
    private static final long PATIENCE = TimeUnit.SECONDS.toNanos(24);

    /** In metres: how far apart two streams with one id must be to be two bases, and not one by two paths. */
    private static final double APART = 1;

    private final Stations stations;
    private final boolean positionSupplied;

    /** Makes one for a source whose config does or does not give the base's position. */
    public BaseCheck(Stations stations, boolean positionSupplied) {
        this.stations = stations;
        this.positionSupplied = positionSupplied;
    }

    /** Adds what is wrong at this moment of a live stream. */
    public void judge(Demand demand, long now, Map<Code, String> found) {
        judgeContents(demand, now, found);
        judgeGaps(demand, new Live(now), found);
    }

    /** Adds what is at this moment in the stream and should not be. */
    public void judgeContents(Demand demand, long now, Map<Code, String> found) {
        if (!isBase(demand)) {
            return;
        }
        List<Station> observing = observing(new Live(now));
        for (Station station : observing) {
            mixedMsm(station, now, found);
            if (station.protocol == Protocol.SBP && station.id == 0 && demand.keepsSender()) {
                found.put(
                        Code.SENDER_ZERO,
                        "The observations come from SBP sender 0, which a Piksi ignores. Add a 'sender', such as"
                                + " 'sender: 1', to each link that takes these corrections.");
            }
            if (demand.unpinned()) {
                observing.forEach(other -> twoBases(station, other, found));
            }
        }
        for (Station station : stations.all) {
            if (!positionSupplied && station.lastMove > 0 && now - station.lastMoved <= Cadence.RECENT) {
                found.put(
                        Code.BASE_MOVED,
                        "The position of " + station + " has moved by " + length(station.lastMove) + ", and every"
                                + " rover's moves with it. Give the base fixed coordinates in place of a survey-in.");
            }
        }
    }

    /** Adds what a stream that has ended never had. */
    public void judgeWhole(Demand demand, Map<Code, String> found) {
        judgeGaps(demand, new Whole(), found);
    }

    private void judgeGaps(Demand demand, View view, Map<Code, String> found) {
        if (!isBase(demand)) {
            return;
        }
        if (demand.named()
                && view.lacks(stations.frames, stations.corrections)
                && (!demand.converted() || view.lacks(stations.frames, stations.convertible))) {
            found.put(
                    Code.NO_OBSERVATIONS,
                    view.has(stations.convertible)
                            ? "The only observations are u-blox raw measurements, which no rover reads. Add 'convert:"
                                    + " rtcm3-msm7' to each link that takes these corrections."
                            : "Frames arrive, but no observations, so rovers get no corrections. Check the base's"
                                    + " antenna, and that it sends RTCM MSM or MSG_OBS on this port.");
        }
        for (Station station : observing(view)) {
            if (!positionSupplied && view.lacks(station.observations, station.positions)) {
                noPosition(station, view, found);
            }
            if (beside(station).allMatch(any -> view.lacks(station.glonass, any.biases))) {
                found.put(
                        Code.NO_GLONASS_BIASES,
                        station + " sends GLONASS observations but not their biases, so rovers fix slowly or without"
                                + " GLONASS. Turn on "
                                + (station.protocol == Protocol.SBP ? "MSG_GLO_BIASES (117)" : "message 1230")
                                + " at the base.");
            }
            if (station.observations.span() > 0 && view.lacks(station.observations, station.epochEnds)) {
                found.put(
                        Code.UNFINISHED_EPOCHS,
                        "Every observation of " + station + " says that more follow, so rovers wait for the end of"
                                + " the epoch. Enable the same RTCM messages on all ports of the base, and filter"
                                + " with 'exclude' here and not upstream.");
            }
        }
    }

    /** A receiver with solutions of its own sends observations just for logging, unless it also gives a position. */
    private boolean isBase(Demand demand) {
        return demand.named()
                || !stations.hasSolutions
                || stations.all.stream().anyMatch(station -> station.positions.wasEverSeen());
    }

    private List<Station> observing(View view) {
        return stations.all.stream()
                .filter(station -> view.has(station.observations))
                .toList();
    }

    /** Returns the stations on the same connection, this one among them. */
    private Stream<Station> beside(Station station) {
        return stations.all.stream().filter(other -> other.connection == station.connection);
    }

    private void noPosition(Station station, View view, Map<Code, String> found) {
        List<Station> located = beside(station)
                .filter(other -> !view.lacks(station.observations, other.positions))
                .toList();
        Station stray = located.stream()
                .filter(other -> other.protocol == station.protocol && !view.has(other.observations))
                .findFirst()
                .orElse(null);
        if (stray != null) {
            found.put(
                    Code.STATION_ID_MISMATCH,
                    "The observations are from " + station + " but the position is from " + stray + ", so rovers do"
                            + " not match them. Set one id at the base, or add a 'sender' to each link that takes"
                            + " these corrections.");
        } else if (located.isEmpty()) {
            found.put(
                    Code.NO_BASE_POSITION,
                    station + " sends observations but no position, so no rover can fix. "
                            + (station.protocol == Protocol.SBP
                                    ? "Turn on surveyed_position.broadcast, with coordinates within 50 m of the truth"
                                    : "Turn on message 1005 or 1006 and let the survey-in finish")
                            + ", or give this source a 'position'.");
        }
    }

    private static void mixedMsm(Station station, long now, Map<Code, String> found) {
        Map<Integer, Cadence> levels = station.msmLevels;
        List<Integer> mixed = levels.entrySet().stream()
                .filter(level -> level.getValue().isCurrent(now)
                        && levels.values().stream()
                                .anyMatch(other -> other != level.getValue()
                                        && other.isCurrent(now)
                                        && other.overlaps(level.getValue())))
                .map(Map.Entry::getKey)
                .toList();
        if (!mixed.isEmpty()) {
            found.put(
                    Code.MIXED_MSM,
                    station + " mixes "
                            + mixed.stream().map(level -> "MSM" + level).collect(Collectors.joining(" and "))
                            + ", which confuses rovers. Set the base to one level for every constellation.");
        }
    }

    private static void twoBases(Station one, Station other, Map<Code, String> found) {
        if (one == other || !one.observations.overlaps(other.observations)) {
            return;
        }
        Position here = one.position;
        Position there = other.position;
        boolean apart = here != null && there != null && here.distanceTo(there) > APART;
        if (apart || (one.protocol == other.protocol && one.id != other.id)) {
            found.putIfAbsent(
                    Code.TWO_BASES,
                    "Two bases send on this source, " + one + " and " + other + ". Corrections follow whichever came"
                            + " first, and a rover that gets both cannot fix. Give each its own source, or pin one,"
                            + " as in 'corrections: SOURCE/" + one.protocol.id() + "/" + one.id + "'.");
        }
    }

    private static String length(double metres) {
        return metres < 1000
                ? String.format(Locale.ROOT, "%.2f m", metres)
                : String.format(Locale.ROOT, "%.1f km", metres / 1000);
    }

    /** The stretch of the stream that is judged. */
    private interface View {
        boolean has(Cadence messages);

        /** Returns whether {@code present} has come for long enough without {@code wanted}. */
        boolean lacks(Cadence present, Cadence wanted);
    }

    private record Live(long now) implements View {
        @Override
        public boolean has(Cadence messages) {
            return messages.isCurrent(now);
        }

        @Override
        public boolean lacks(Cadence present, Cadence wanted) {
            return has(present) && present.span() >= PATIENCE && !wanted.isWithin(PATIENCE, now);
        }
    }

    private record Whole() implements View {
        @Override
        public boolean has(Cadence messages) {
            return messages.wasEverSeen();
        }

        @Override
        public boolean lacks(Cadence present, Cadence wanted) {
            return has(present) && !has(wanted);
        }
    }
}
