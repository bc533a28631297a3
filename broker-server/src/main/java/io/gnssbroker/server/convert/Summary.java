package io.gnssbroker.server.convert;

import io.gnssbroker.convert.ConversionListener;
import io.gnssbroker.convert.Omission;
import io.gnssbroker.convert.WeekSource;
import java.io.PrintWriter;
import java.time.LocalDate;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** What the {@code convert} command tells its user. It belongs to one thread. */
final class Summary implements ConversionListener {
    private static final int MAX_EXAMPLES = 6;

    private static final class Tally {
        final Set<String> examples = new TreeSet<>();
        boolean hasOthers;
        long count;
    }

    private final PrintWriter err;
    private final Map<Omission, Tally> tallies = new EnumMap<>(Omission.class);

    Summary(PrintWriter err) {
        this.err = err;
    }

    static String week(WeekSource source, int gpsWeek, LocalDate date) {
        String from = switch (source) {
            case STREAM -> "the stream";
            case DATE -> "--date";
            case CLOCK -> "the host's clock";
        };
        return "GPS week " + gpsWeek + " (" + date + "), taken from " + from;
    }

    @Override
    public void weekChosen(WeekSource source, int gpsWeek, LocalDate date) {
        err.println(week(source, gpsWeek, date)
                + (source == WeekSource.CLOCK ? "; for an older recording give --date" : ""));
    }

    @Override
    public void leftOut(Omission reason, String what) {
        Tally tally = tallies.computeIfAbsent(reason, r -> new Tally());
        tally.count++;
        if (tally.examples.size() < MAX_EXAMPLES) {
            tally.examples.add(what);
        }
        tally.hasOthers |= !tally.examples.contains(what);
    }

    /** Prints a line for each reason for which something was left out. */
    void printLeftOut() {
        tallies.forEach((reason, tally) -> err.println("left out " + tally.count + " " + reason.unit()
                + (tally.count == 1 ? "" : "s") + " (" + String.join(", ", tally.examples)
                + (tally.hasOthers ? " and others" : "") + "): " + reason.explanation()));
    }
}
