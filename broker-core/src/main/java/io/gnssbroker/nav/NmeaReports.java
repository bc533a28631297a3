package io.gnssbroker.nav;

import static io.gnssbroker.nav.FixDraft.Quantity.CORRECTION_AGE;
import static io.gnssbroker.nav.FixDraft.Quantity.COURSE;
import static io.gnssbroker.nav.FixDraft.Quantity.H_ACC;
import static io.gnssbroker.nav.FixDraft.Quantity.SATS;
import static io.gnssbroker.nav.FixDraft.Quantity.SPEED;
import static io.gnssbroker.nav.FixDraft.Quantity.V_ACC;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Sentence;
import io.gnssbroker.nav.Fix.Mode;
import io.gnssbroker.nav.FixDraft.Source;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the solution and the satellites from NMEA sentences. */
final class NmeaReports {
    private static final double KNOT = 1852.0 / 3600;
    private static final double KM_PER_HOUR = 1 / 3.6;

    private static final Set<String> POSITIONS = Set.of("GGA", "GNS", "RMC", "GLL", "PUBX");

    /** By GGA's quality. A manual or simulated position counts as a single point. */
    private static final List<Mode> QUALITIES = List.of(
            Mode.NONE,
            Mode.SINGLE,
            Mode.DGNSS,
            Mode.SINGLE,
            Mode.FIXED,
            Mode.FLOAT,
            Mode.DEAD_RECKONING,
            Mode.SINGLE,
            Mode.SINGLE,
            Mode.SBAS);

    /** The letters of {@code posMode} from best to worst, and what each means. */
    private static final String LETTERS = "RFDPAMSEN";

    private static final List<Mode> LETTER_MODES = List.of(
            Mode.FIXED,
            Mode.FLOAT,
            Mode.DGNSS,
            Mode.SINGLE,
            Mode.SINGLE,
            Mode.SINGLE,
            Mode.SINGLE,
            Mode.DEAD_RECKONING,
            Mode.NONE);
    private static final Map<String, Mode> PUBX_MODES =
            Map.of("NF", Mode.NONE, "DR", Mode.DEAD_RECKONING, "D2", Mode.DGNSS, "D3", Mode.DGNSS);

    /** By talker, and by the system id of version 4.1. */
    private static final Map<String, Constellation> SYSTEMS = Map.ofEntries(
            Map.entry("GL", Constellation.GLONASS),
            Map.entry("2", Constellation.GLONASS),
            Map.entry("GA", Constellation.GALILEO),
            Map.entry("3", Constellation.GALILEO),
            Map.entry("GB", Constellation.BEIDOU),
            Map.entry("BD", Constellation.BEIDOU),
            Map.entry("4", Constellation.BEIDOU),
            Map.entry("GQ", Constellation.QZSS),
            Map.entry("QZ", Constellation.QZSS),
            Map.entry("5", Constellation.QZSS),
            Map.entry("GI", Constellation.NAVIC),
            Map.entry("6", Constellation.NAVIC));

    private final FixEpochs epochs;
    private final SkyCycles skies;

    /** Whether a GSA has come since the last position or GSV, so that the next one adds to it. */
    private boolean amongGsa;

    /** GLL adds nothing to the other position sentences, and slow receivers stamp it with a later second. */
    private boolean hasFullPositions;

    NmeaReports(FixEpochs epochs, SkyCycles skies) {
        this.epochs = epochs;
        this.skies = skies;
    }

    void accept(Frame frame) {
        String name = String.valueOf(frame.sentenceName());
        switch (name) {
            case "GGA", "GNS", "RMC", "GLL", "VTG", "GST", "ZDA", "PUBX" ->
                solution(name, talker(frame), Sentence.of(frame));
            case "GSA" -> used(talker(frame), Sentence.of(frame));
            case "GSV" -> inView(talker(frame), Sentence.of(frame));
            default -> {}
        }
    }

    private static String talker(Frame frame) {
        return Objects.requireNonNullElse(frame.talker(), "-");
    }

    private void solution(String name, String talker, Sentence sentence) {
        hasFullPositions |= name.equals("GGA") || name.equals("GNS") || name.equals("RMC");
        if ((name.equals("PUBX") && !sentence.has("lat")) || (name.equals("GLL") && hasFullPositions)) {
            return;
        }
        LocalTime time = sentence.has("time") ? sentence.getTime("time") : null;
        if (POSITIONS.contains(name)) {
            amongGsa = false;
            if (time == null) {
                epochs.restartIfSeen(name);
            }
        }
        FixDraft draft = epochs.atUtc(name, time, talker);
        switch (name) {
            case "GGA" -> gga(sentence, draft);
            case "GNS" -> position(sentence, draft).mode(Source.NMEA, letterMode(sentence.getString("posMode")));
            case "RMC" -> {
                flat(sentence, draft)
                        .set(SPEED, Source.INDIRECT, sentence.getDouble("spd") * KNOT)
                        .set(COURSE, Source.INDIRECT, sentence.getDouble("cog"));
                epochs.date(sentence.getDate("date"));
            }
            case "GLL" -> flat(sentence, draft);
            case "VTG" ->
                draft.set(SPEED, Source.INDIRECT, sentence.getDouble("sogk") * KM_PER_HOUR)
                        .set(SPEED, Source.INDIRECT, sentence.getDouble("sogn") * KNOT)
                        .set(COURSE, Source.INDIRECT, sentence.getDouble("cogt"));
            case "GST" ->
                draft.set(H_ACC, Source.NMEA, Math.hypot(sentence.getDouble("stdLat"), sentence.getDouble("stdLong")))
                        .set(V_ACC, Source.NMEA, sentence.getDouble("stdAlt"));
            case "ZDA" ->
                epochs.date(
                        FixEpochs.dateOrNull((int) sentence.getDouble("year"), (int) sentence.getDouble("month"), (int)
                                sentence.getDouble("day")));
            default -> pubx(sentence, draft);
        }
        epochs.taken();
    }

    static void gga(Sentence sentence, FixDraft draft) {
        double quality = sentence.getDouble("quality");
        position(sentence, draft)
                .mode(Source.NMEA, quality >= 0 && quality < QUALITIES.size() ? QUALITIES.get((int) quality) : null);
    }

    /** GGA and GNS give the height above sea level, and that of sea level above the ellipsoid. */
    private static FixDraft position(Sentence sentence, FixDraft draft) {
        return draft.position(
                        Source.NMEA,
                        sentence.getDouble("lat"),
                        sentence.getDouble("lon"),
                        sentence.getDouble("alt") + sentence.getDouble("sep"))
                .set(SATS, Source.NMEA, sentence.getDouble("numSV"))
                .set(CORRECTION_AGE, Source.NMEA, sentence.getDouble("diffAge"));
    }

    /** RMC and GLL have no height, and before version 2.3 no mode but valid or void. */
    private static FixDraft flat(Sentence sentence, FixDraft draft) {
        Mode mode = Objects.requireNonNullElse(letterMode(sentence.getString("posMode")), Mode.SINGLE);
        boolean isVoid = "V".equals(sentence.getString("status")) && mode != Mode.DEAD_RECKONING;
        return draft.position(Source.INDIRECT, sentence.getDouble("lat"), sentence.getDouble("lon"), Double.NaN)
                .mode(Source.INDIRECT, isVoid ? Mode.NONE : mode);
    }

    private static void pubx(Sentence sentence, FixDraft draft) {
        draft.position(Source.NMEA, sentence.getDouble("lat"), sentence.getDouble("lon"), sentence.getDouble("altRef"))
                .mode(
                        Source.INDIRECT,
                        PUBX_MODES.getOrDefault(
                                Objects.requireNonNullElse(sentence.getString("navStat"), "NF"), Mode.SINGLE))
                .set(SATS, Source.NMEA, sentence.getDouble("numSVs"))
                .set(H_ACC, Source.NMEA, sentence.getDouble("hAcc"))
                .set(V_ACC, Source.NMEA, sentence.getDouble("vAcc"))
                .set(SPEED, Source.INDIRECT, sentence.getDouble("SOG") * KM_PER_HOUR)
                .set(COURSE, Source.INDIRECT, sentence.getDouble("COG"))
                .set(CORRECTION_AGE, Source.NMEA, sentence.getDouble("diffAge"));
    }

    /** GNS has a letter for each system; the best counts. */
    private static @Nullable Mode letterMode(@Nullable String letters) {
        for (int i = 0; letters != null && i < LETTERS.length(); i++) {
            if (letters.indexOf(LETTERS.charAt(i)) >= 0) {
                return LETTER_MODES.get(i);
            }
        }
        return null;
    }

    private void used(String talker, Sentence sentence) {
        if (!amongGsa) {
            skies.startUsed();
        }
        amongGsa = true;
        Constellation system = SYSTEMS.get(Objects.requireNonNullElse(sentence.getString("systemId"), talker));
        for (double id : sentence.getDoubles("svid")) {
            skies.used(SatelliteId.ofNmea(system, (int) id));
        }
    }

    private void inView(String talker, Sentence sentence) {
        amongGsa = false;
        String signal = Objects.requireNonNullElse(sentence.getString("signalID"), "0");
        int signalId = signal.length() == 1 ? Character.digit(signal.charAt(0), 16) : -1;
        double number = sentence.getDouble("msgNum");
        String part = talker + signalId;
        SkyDraft draft = skies.nmea(part, number == 1);
        double[] ids = sentence.getDoubles("svid");
        double[] elevations = sentence.getDoubles("elv");
        double[] azimuths = sentence.getDoubles("az");
        double[] strengths = sentence.getDoubles("cno");
        for (int i = 0; i < ids.length; i++) {
            SatelliteId id = SatelliteId.ofNmea(SYSTEMS.get(talker), (int) ids[i]);
            draft.of(id)
                    .direction(elevations[i], azimuths[i])
                    .signal(id == null ? null : id.system().nmeaSignal(signalId), strengths[i]);
        }
        if (number >= sentence.getDouble("numMsg")) {
            skies.partEnded(part);
        }
    }
}
