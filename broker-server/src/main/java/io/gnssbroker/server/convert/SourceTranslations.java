package io.gnssbroker.server.convert;

import io.gnssbroker.convert.ConversionListener;
import io.gnssbroker.convert.Converter;
import io.gnssbroker.convert.Omission;
import io.gnssbroker.convert.StationSupply;
import io.gnssbroker.convert.Target;
import io.gnssbroker.convert.WeekSource;
import io.gnssbroker.geo.Position;
import io.gnssbroker.relay.Translation;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import java.time.Clock;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes one source's translations, and keeps their counts and log lines, which outlive them. It belongs to the source's
 * loop, except that any thread may ask for a report.
 */
final class SourceTranslations implements Attachment, Translation.Factory {
    private static final Logger LOG = LoggerFactory.getLogger(SourceTranslations.class);

    private final String source;
    private final @Nullable Position position;
    private final @Nullable String antenna;
    private final Map<Target, Account> accounts = new ConcurrentHashMap<>();
    private final Map<Omission, LongAdder> leftOut = new ConcurrentHashMap<>();
    private volatile @Nullable WeekSource weekSource;

    SourceTranslations(Link link) {
        source = link.name();
        position = link.settings().get("position", Position::parse).orElse(null);
        antenna = link.settings().get("antenna", StationSupply::requireAntenna).orElse(null);
    }

    @Override
    public @Nullable Translation create(@Nullable String convert) {
        StationSupply supply = position == null && antenna == null ? null : new StationSupply(position, antenna);
        if (convert == null) {
            return supply == null ? null : supply::accept;
        }
        Target target = Target.of(convert);
        Converter converter =
                new Converter(target, null, Clock.systemUTC(), accounts.computeIfAbsent(target, Account::new));
        return supply == null
                ? converter::accept
                : (frame, out) -> converter.accept(frame, converted -> supply.accept(converted, out));
    }

    @Override
    public void report(Report report) {
        leftOut.forEach((reason, count) -> report.by("reason", reason.id())
                .counter(reason.unit() + "s_left_out", "What conversion has left out", count.sum()));
        WeekSource week = weekSource;
        if (week != null) {
            report.fact("week_from", week.id());
        }
    }

    /** Hears the source's converters to one target. */
    private final class Account implements ConversionListener {
        private final Target target;
        private final Set<Omission> loggedReasons = EnumSet.noneOf(Omission.class);
        private final Set<WeekSource> loggedWeekSources = EnumSet.noneOf(WeekSource.class);

        Account(Target target) {
            this.target = target;
        }

        @Override
        public void leftOut(Omission reason, String what) {
            leftOut.computeIfAbsent(reason, r -> new LongAdder()).increment();
            if (loggedReasons.add(reason)) {
                LOG.info(
                        "{}: converting to {} leaves out {}: {}. Further cases are only counted, as {}",
                        source,
                        target.id(),
                        what,
                        reason.explanation(),
                        reason.id());
            }
        }

        @Override
        public void weekChosen(WeekSource from, int gpsWeek, LocalDate date) {
            weekSource = from;
            if (loggedWeekSources.add(from)) {
                LOG.info("{}: converting to {} with {}", source, target.id(), Summary.week(from, gpsWeek, date));
            }
        }
    }
}
