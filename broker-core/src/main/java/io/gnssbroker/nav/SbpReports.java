package io.gnssbroker.nav;

import static io.gnssbroker.nav.FixDraft.Quantity.CORRECTION_AGE;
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
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the solution and the tracking state of one SBP sender, of any generation. */
final class SbpReports {
    private static final int TRACKING_STATE_DEP_B = 0x0013;
    private static final int TRACKING_STATE_DEP_A = 0x0016;
    private static final int TRACKING_STATE = 0x0041;
    private static final int MEASUREMENT_STATE = 0x0061;
    private static final int SV_AZ_EL = 0x0097;
    private static final int GPS_TIME_DEP_A = 0x0100;
    private static final int GPS_TIME = 0x0102;
    private static final int UTC_TIME = 0x0103;
    private static final int POS_ECEF_DEP_A = 0x0200;
    private static final int POS_LLH_DEP_A = 0x0201;
    private static final int VEL_ECEF_DEP_A = 0x0204;
    private static final int VEL_NED_DEP_A = 0x0205;
    private static final int POS_ECEF = 0x0209;
    private static final int POS_LLH = 0x020A;
    private static final int VEL_ECEF = 0x020D;
    private static final int VEL_NED = 0x020E;
    private static final int AGE_CORRECTIONS = 0x0210;
    private static final int POS_LLH_COV = 0x0211;
    private static final int VEL_NED_COV = 0x0212;
    private static final int POS_ECEF_COV = 0x0214;
    private static final int POS_LLH_ACC = 0x0218;
    private static final int VEL_COG = 0x021C;

    private static final List<Mode> MODES =
            List.of(Mode.NONE, Mode.SINGLE, Mode.DGNSS, Mode.FLOAT, Mode.FIXED, Mode.DEAD_RECKONING, Mode.SBAS);
    private static final List<Mode> OLD_MODES = List.of(Mode.SINGLE, Mode.FIXED, Mode.FLOAT);
    private static final int NO_AGE = 0xFFFF;

    /** A GLONASS satellite may go by 100 + its channel, from -7 to 6. */
    private static final int FIRST_CHANNEL_NUMBER = 93;

    private final String sender;
    private final Consumer<NavMessage> out;
    private final FixEpochs epochs;
    private final Map<Integer, Integer> slotsByChannelNumber = new HashMap<>();
    private List<Fields> directions = List.of();

    /** For each tracking channel, the GLONASS number that it had in the message before, or 0. */
    private int[] glonassNumbers = new int[0];

    SbpReports(String sender, Consumer<NavMessage> out) {
        this.sender = sender;
        this.out = out;
        epochs = new FixEpochs(out, () -> {});
    }

    static boolean reads(int type) {
        return switch (type) {
            case TRACKING_STATE_DEP_B, TRACKING_STATE_DEP_A, TRACKING_STATE, MEASUREMENT_STATE, SV_AZ_EL -> true;
            case GPS_TIME_DEP_A, GPS_TIME, UTC_TIME, AGE_CORRECTIONS -> true;
            case POS_ECEF_DEP_A, POS_LLH_DEP_A, POS_ECEF, POS_LLH, POS_LLH_COV, POS_ECEF_COV, POS_LLH_ACC -> true;
            case VEL_ECEF_DEP_A, VEL_NED_DEP_A, VEL_ECEF, VEL_NED, VEL_NED_COV, VEL_COG -> true;
            default -> false;
        };
    }

    void accept(Frame frame) {
        Message message = Messages.read(frame);
        if (message == null) {
            return;
        } else if (frame.type() == SV_AZ_EL) {
            directions = message.getStructs("azel");
        } else if (frame.type() < GPS_TIME_DEP_A) {
            sky(frame.type(), message.getStructs("states"));
        } else {
            solution(frame.type(), message);
            epochs.taken();
        }
    }

    void flush() {
        epochs.flush();
    }

    private void solution(int type, Message message) {
        boolean old = type == GPS_TIME_DEP_A || (type >= POS_ECEF_DEP_A && type <= VEL_NED_DEP_A);
        int mode = type == AGE_CORRECTIONS ? 0 : message.getInt("flags") & 7;
        boolean valid = old || mode != 0;
        // The first Piksi sends its single point and its RTK solution under one id.
        boolean oldRtk = mode != 0 && (type == POS_LLH_DEP_A || type == POS_ECEF_DEP_A);
        boolean isPosition = message.has("lat") || type == POS_ECEF || type == POS_ECEF_DEP_A || type == POS_ECEF_COV;
        if (!isPosition && (type == AGE_CORRECTIONS ? message.getInt("age") == NO_AGE : !valid)) {
            // Its time of week may be 0 or stale as well.
            return;
        }
        FixDraft draft = epochs.atTow(oldRtk ? -type : type, message.getLong("tow"), sender);
        switch (type) {
            case GPS_TIME_DEP_A, GPS_TIME -> epochs.week(message.getInt("wn"));
            case UTC_TIME -> utc(message);
            case AGE_CORRECTIONS -> draft.set(CORRECTION_AGE, Source.BINARY, message.getScaled("age"));
            case VEL_NED_DEP_A, VEL_NED, VEL_NED_COV ->
                draft.velocity(Source.BINARY, metres(message, "n"), metres(message, "e"));
            case VEL_ECEF_DEP_A, VEL_ECEF ->
                draft.ecefVelocity(Source.INDIRECT, metres(message, "x"), metres(message, "y"), metres(message, "z"));
            case VEL_COG -> {
                draft.set(
                        SPEED,
                        Source.INDIRECT,
                        message.getBoolean("flags.sog_valid") ? metres(message, "sog") : Double.NaN);
                draft.set(
                        COURSE,
                        Source.INDIRECT,
                        message.getBoolean("flags.cog_valid") ? message.getScaled("cog") : Double.NaN);
            }
            default -> {
                List<Mode> modes = old ? OLD_MODES : MODES;
                Source source = oldRtk
                        ? Source.PRECISE
                        : type == POS_LLH || type == POS_LLH_DEP_A ? Source.BINARY : Source.INDIRECT;
                draft.mode(source, mode < modes.size() ? modes.get(mode) : null)
                        .set(SATS, source, message.getDouble("n_sats"));
                position(type, message, source, draft);
            }
        }
    }

    private void utc(Message message) {
        // Version 2.1 keeps the fraction of the second in tow, and only a residual in ns.
        epochs.calendar(
                message.getInt("year"),
                message.getInt("month"),
                message.getInt("day"),
                message.getInt("hours"),
                message.getInt("minutes"),
                message.getInt("seconds")
                        + (message.getLong("ns") >= 999_500_000 && message.getLong("tow") % 1000 == 0 ? 1 : 0),
                message.getLong("tow") % 1000 * 1_000_000);
    }

    private static void position(int type, Message message, Source source, FixDraft draft) {
        if (!message.has("lat")) {
            draft.ecef(source, message.getDouble("x"), message.getDouble("y"), message.getDouble("z"));
            return;
        }
        boolean seaLevel = type == POS_LLH_DEP_A && message.getBoolean("flags.height_mode");
        draft.position(
                source,
                message.getDouble("lat"),
                message.getDouble("lon"),
                seaLevel ? Double.NaN : message.getDouble("height"));
        if (type == POS_LLH_COV) {
            draft.set(H_ACC, source, Math.sqrt(message.getDouble("cov_n_n") + message.getDouble("cov_e_e")));
            draft.set(V_ACC, source, Math.sqrt(message.getDouble("cov_d_d")));
        } else if (type == POS_LLH_ACC) {
            draft.set(H_ACC, source, message.getDouble("h_accuracy"))
                    .set(V_ACC, source, message.getDouble("v_accuracy"));
        } else if (message.getBoolean("h_accuracy")) {
            // The first Piksi always sends 0.
            draft.set(H_ACC, source, metres(message, "h_accuracy")).set(V_ACC, source, metres(message, "v_accuracy"));
        }
    }

    private static double metres(Message message, String millimetres) {
        return message.getDouble(millimetres) / 1000;
    }

    private void sky(int type, List<Fields> channels) {
        SkyDraft draft = new SkyDraft();
        if (type == MEASUREMENT_STATE) {
            learnSlots(channels);
        }
        for (Fields channel : channels) {
            boolean old = type == TRACKING_STATE_DEP_A || type == TRACKING_STATE_DEP_B;
            if (old ? !channel.getBoolean("state") : !channel.getBoolean("cn0")) {
                continue;
            }
            Fields signal = type == TRACKING_STATE_DEP_A
                    ? null
                    : channel.getStruct(type == MEASUREMENT_STATE ? "mesid" : "sid");
            int code = signal == null ? 0 : signal.getInt("code");
            SatelliteId id = satellite(code, signal == null ? channel.getInt("prn") : signal.getInt("sat"), old);
            draft.of(id).signal(id == null ? null : id.system().sbpSignal(code), channel.getScaled("cn0"));
        }
        for (Fields direction : directions) {
            draft.of(satellite(direction.getInt("sid.code"), direction.getInt("sid.sat"), false))
                    .direction(direction.getScaled("el"), direction.getScaled("az"));
        }
        out.accept(draft.toSky(sender));
    }

    /** A Piksi Multi names a GLONASS satellite by channel and by slot in turns, at the same place in the message. */
    private void learnSlots(List<Fields> channels) {
        glonassNumbers = Arrays.copyOf(glonassNumbers, channels.size());
        for (int i = 0; i < glonassNumbers.length; i++) {
            Fields signal = channels.get(i).getStruct("mesid");
            boolean glonass = Constellation.ofSbpCode(signal.getInt("code")) == Constellation.GLONASS;
            int now = glonass && channels.get(i).getBoolean("cn0") ? signal.getInt("sat") : 0;
            int slot = Math.min(now, glonassNumbers[i]);
            int channelNumber = Math.max(now, glonassNumbers[i]);
            if (slot > 0 && slot < FIRST_CHANNEL_NUMBER && channelNumber >= FIRST_CHANNEL_NUMBER) {
                slotsByChannelNumber.put(channelNumber, slot);
            }
            glonassNumbers[i] = now;
        }
    }

    /** The older messages count GPS satellites from 0. */
    private @Nullable SatelliteId satellite(int code, int number, boolean old) {
        Constellation system = Constellation.ofSbpCode(code);
        if (system == Constellation.GLONASS && number >= FIRST_CHANNEL_NUMBER) {
            return new SatelliteId(system, slotsByChannelNumber.getOrDefault(number, -number));
        }
        return system == null
                ? null
                : new SatelliteId(system, old && system == Constellation.GPS ? number + 1 : number);
    }
}
