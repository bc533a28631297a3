package io.gnssbroker.nav;

import static io.gnssbroker.nav.FixDraft.Quantity.COURSE;
import static io.gnssbroker.nav.FixDraft.Quantity.H_ACC;
import static io.gnssbroker.nav.FixDraft.Quantity.SATS;
import static io.gnssbroker.nav.FixDraft.Quantity.SPEED;
import static io.gnssbroker.nav.FixDraft.Quantity.V_ACC;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.nav.Fix.Mode;
import io.gnssbroker.nav.FixDraft.Source;
import java.util.List;
import java.util.Set;

/** Reads the solution and the satellites from the UBX class NAV. */
final class UbxReports {
    private static final int NAV_CLASS = 0x01;
    private static final Set<String> READ = Set.of(
            "NAV-PVT",
            "NAV-SOL",
            "NAV-STATUS",
            "NAV-POSLLH",
            "NAV-HPPOSLLH",
            "NAV-POSECEF",
            "NAV-HPPOSECEF",
            "NAV-VELNED",
            "NAV-VELECEF",
            "NAV-TIMEGPS",
            "NAV-TIMEUTC",
            "NAV-SVINFO",
            "NAV-SAT",
            "NAV-SIG",
            "NAV-EOE");

    private static final int DEAD_RECKONING = 1;
    private static final int TIME_ONLY = 5;

    private final FixEpochs epochs;
    private final SkyCycles skies;

    UbxReports(FixEpochs epochs, SkyCycles skies) {
        this.epochs = epochs;
        this.skies = skies;
    }

    void accept(Frame frame) {
        Message message = frame.type() >> 8 == NAV_CLASS ? Messages.read(frame) : null;
        if (message == null || !READ.contains(message.name()) || !message.has("iTOW")) {
            return;
        }
        FixDraft draft = epochs.atTow(message.name(), message.getLong("iTOW"), "-");
        switch (message.name()) {
            case "NAV-PVT" -> pvt(message, draft);
            case "NAV-SOL" -> sol(message, draft);
            case "NAV-STATUS" -> draft.mode(Source.BINARY, mode(message, "gpsFix", message.getInt("flags2.carrSoln")));
            case "NAV-POSLLH" -> llh(message, draft);
            case "NAV-HPPOSLLH" -> preciseLlh(message, draft);
            case "NAV-POSECEF" -> ecef(message, draft);
            case "NAV-HPPOSECEF" -> preciseEcef(message, draft);
            case "NAV-VELNED" ->
                draft.set(SPEED, Source.NMEA, message.getDouble("gSpeed") / 100)
                        .set(COURSE, Source.NMEA, message.getScaled("heading"));
            case "NAV-VELECEF" -> ecefVelocity(message, draft);
            case "NAV-TIMEGPS" -> gpsTime(message);
            case "NAV-TIMEUTC" -> calendar(message, "sec", message.getBoolean("validflags.validUTC"));
            case "NAV-EOE" -> {
                epochs.flush();
                skies.flush();
            }
            default -> sky(message);
        }
        epochs.taken();
    }

    private void pvt(Message message, FixDraft draft) {
        calendar(message, "second", message.getBoolean("valid.validDate") && message.getBoolean("valid.validTime"));
        llh(message, draft);
        draft.mode(Source.PRECISE, mode(message, "fixType", message.getInt("flags.carrSoln")))
                .set(SATS, Source.BINARY, message.getDouble("numSV"))
                .set(SPEED, Source.BINARY, message.getDouble("gSpeed") / 1000)
                .set(COURSE, Source.BINARY, message.getScaled("headMot"));
    }

    /** NAV-SOL cannot say that a solution is RTK, so any other message's mode is better. */
    private void sol(Message message, FixDraft draft) {
        if (message.getBoolean("flags.wknSet") && message.getBoolean("flags.towSet")) {
            epochs.week(message.getInt("week"));
        }
        ecef(message, draft);
        ecefVelocity(message, draft);
        draft.mode(Source.INDIRECT, mode(message, "gpsFix", 0)).set(SATS, Source.BINARY, message.getDouble("numSV"));
    }

    /** In all three messages, bit 0 of the flags says that the fix is good and bit 1 that it is differential. */
    private static Mode mode(Message message, String typeField, int carrier) {
        int type = message.getInt(typeField);
        int flags = message.getInt("flags");
        if (type == 0 || type > TIME_ONLY || (flags & 1) == 0) {
            return Mode.NONE;
        } else if (type == DEAD_RECKONING) {
            return Mode.DEAD_RECKONING;
        }
        return carrier == 2 ? Mode.FIXED : carrier == 1 ? Mode.FLOAT : (flags & 2) != 0 ? Mode.DGNSS : Mode.SINGLE;
    }

    private static void llh(Message message, FixDraft draft) {
        boolean invalid = message.has("flags3") && message.getBoolean("flags3.invalidLlh");
        draft.position(
                        Source.BINARY,
                        invalid ? Double.NaN : message.getScaled("lat"),
                        message.getScaled("lon"),
                        message.getDouble("height") / 1000)
                .set(H_ACC, Source.BINARY, message.getDouble("hAcc") / 1000)
                .set(V_ACC, Source.BINARY, message.getDouble("vAcc") / 1000);
    }

    private static void preciseLlh(Message message, FixDraft draft) {
        double lat = message.getBoolean("flags.invalidLlh") ? Double.NaN : refined(message, "lat");
        draft.position(Source.PRECISE, lat, refined(message, "lon"), refined(message, "height") / 1000)
                .set(H_ACC, Source.PRECISE, message.getScaled("hAcc") / 1000)
                .set(V_ACC, Source.PRECISE, message.getScaled("vAcc") / 1000);
    }

    private static double refined(Message message, String field) {
        return message.getScaled(field) + message.getScaled(field + "Hp");
    }

    private static void ecef(Message message, FixDraft draft) {
        draft.ecef(
                Source.INDIRECT,
                message.getDouble("ecefX") / 100,
                message.getDouble("ecefY") / 100,
                message.getDouble("ecefZ") / 100);
    }

    private static void preciseEcef(Message message, FixDraft draft) {
        if (!message.getBoolean("flags")) {
            draft.ecef(
                    Source.PRECISE,
                    preciseAxis(message, "ecefX"),
                    preciseAxis(message, "ecefY"),
                    preciseAxis(message, "ecefZ"));
        }
    }

    /** Centimetres, refined by tenths of a millimetre. */
    private static double preciseAxis(Message message, String field) {
        return message.getDouble(field) / 100 + message.getDouble(field + "Hp") / 10_000;
    }

    private static void ecefVelocity(Message message, FixDraft draft) {
        draft.ecefVelocity(
                Source.INDIRECT,
                message.getDouble("ecefVX") / 100,
                message.getDouble("ecefVY") / 100,
                message.getDouble("ecefVZ") / 100);
    }

    private void gpsTime(Message message) {
        if (message.getBoolean("valid.leapSValid")) {
            epochs.leapSeconds(message.getInt("leapS"));
        }
        if (message.getBoolean("valid.weekValid") && message.getBoolean("valid.towValid")) {
            epochs.week(message.getInt("week"));
        }
    }

    private void calendar(Message message, String second, boolean valid) {
        if (valid) {
            epochs.calendar(
                    message.getInt("year"),
                    message.getInt("month"),
                    message.getInt("day"),
                    message.getInt("hour"),
                    message.getInt("min"),
                    message.getInt(second),
                    message.getLong("nano"));
        }
    }

    private void sky(Message message) {
        SkyDraft draft = skies.ubx(message.name());
        boolean old = message.has("channels");
        List<Fields> entries = message.getStructs(old ? "channels" : "group");
        for (int i = 0; i < entries.size(); i++) {
            Fields entry = entries.get(i);
            if (entry.has("sigId")) {
                signal(entry, draft);
                continue;
            }
            SatelliteId id = old
                    ? SatelliteId.ofSvInfo(entry.getInt("svid"), i)
                    : SatelliteId.ofUbx(entry.getInt("gnssId"), entry.getInt("svId"), i);
            // Older firmware sends 0 and 0 for a satellite whose orbit it lacks.
            boolean placed = entry.getBoolean("elev") || entry.getBoolean("azim");
            draft.of(id)
                    .direction(placed ? entry.getDouble("elev") : Double.NaN, entry.getDouble("azim"))
                    .used(entry.getBoolean("flags.svUsed"))
                    .unnamedSignal(entry.getDouble("cno"));
        }
        skies.partEnded(message.name());
    }

    /** A signal of a satellite with no known slot cannot be matched to NAV-SAT's entry, which already shows it. */
    private static void signal(Fields entry, SkyDraft draft) {
        SatelliteId id = SatelliteId.ofUbx(entry.getInt("gnssId"), entry.getInt("svId"), 0);
        if (id != null && id.number() > 0) {
            draft.of(id)
                    .signal(id.system().ubxSignal(entry.getInt("sigId")), entry.getDouble("cno"))
                    .used(entry.getBoolean("sigFlags.prUsed"));
        }
    }
}
