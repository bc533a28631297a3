package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MessagesTest {
    private static final String BASELINE_0_15 = "55 0202 cc04 14 703dd018 cfefffff efe8ffff f0180000 0000 05 00 4394";
    private static final String BASELINE_5_0 = "55 0b02 cc04 14 703dd018 cfefffff efe8ffff f0180000 0000 05 00 15dc";
    private static final String STATION = "D30013 3ED7D30202980EDEEF34B4BD62AC0941986F33 360B98";

    @Test
    void theSbpExamplesOfTheSpecificationsReadAndBuild() {
        Map<String, Long> fields = Map.of(
                "tow", 416300400L, "x", -4145L, "y", -5905L, "z", 6384L, "accuracy", 0L, "n_sats", 5L, "flags", 0L);
        for (String hex : List.of(BASELINE_0_15, BASELINE_5_0)) {
            Message message = Messages.read(Json.frame(hex));
            assertThat(message.toMap()).isEqualTo(fields);
            assertThat(Messages.sbp(message.name(), 1228, fields).bytes())
                    .isEqualTo(Json.frame(hex).bytes());
        }
    }

    @Test
    void fixModeMeansSomethingElseInEachGeneration() {
        Map<String, ?> one = Map.of("flags", 1);
        assertThat(Messages.read(Messages.sbp("MSG_POS_LLH", 1, one)).getLabel("flags.fix_mode"))
                .isEqualTo("single point");
        assertThat(Messages.read(Messages.sbp("MSG_POS_LLH_DEP_A", 1, one)).getLabel("flags.fix_mode"))
                .isEqualTo("fixed RTK");
        assertThat(Messages.read(Json.frame(BASELINE_0_15)).getLabel("flags.fix_mode"))
                .isEqualTo("float RTK");
    }

    @Test
    void scaledValuesReadAndBuild() {
        Message station = Messages.read(Json.frame(STATION));
        assertThat(station.getInt("station_id")).isEqualTo(2003);
        assertThat(station.getScaled("y")).isCloseTo(-4850729.7108, within(1e-6));

        Frame built = Messages.rtcm3(
                1005,
                Map.of(
                        "station_id",
                        2003,
                        "gps",
                        true,
                        "x",
                        Messages.scaled(1114104.5999),
                        "y",
                        Messages.scaled(-4850729.7108),
                        "z",
                        Messages.scaled(3975521.4643)));
        assertThat(built.bytes()).isEqualTo(Json.frame(STATION).bytes());
    }

    @Test
    void pathsReachNestedAndRepeatedFields() {
        Map<String, ?> second =
                Map.of("P", 50, "sid", Map.of("sat", 7, "code", "GPS L2CM"), "flags", Map.of("doppler_valid", true));
        Message message = Messages.read(Messages.sbp(
                "MSG_OBS", 1, Map.of("header", Map.of("t", Map.of("wn", 2400)), "obs", List.of(Map.of(), second))));

        assertThat(message.getInt("header.t.wn")).isEqualTo(2400);
        assertThat(message.getScaled("obs[1].P")).isEqualTo(1.0);
        assertThat(message.getInt("obs[1].flags")).isEqualTo(8);
        assertThat(message.getStructs("obs").get(1).getStruct("sid").getInt("code"))
                .isEqualTo(1);
        assertThat(message.has("obs[2]")).isFalse();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> message.getLong("obs"))
                .withMessage("field obs is struct[], not an integer");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> message.getLong("tow"))
                .withMessage("there is no field tow in [header, obs]");
    }

    @Test
    void msmArraysFollowTheMasks() {
        Map<String, ?> fields = Map.of(
                "satellite_mask",
                0x8000_0000_0000_0001L,
                "signal_mask",
                0x4040_0000,
                "cell_mask",
                0b1011,
                "whole_range",
                new int[] {70, 80},
                "cn0",
                new long[] {640, 16, 8});
        Message message = Messages.read(Messages.rtcm3(1077, fields));

        assertThat(message.getLongs("satellites")).containsExactly(1, 64);
        assertThat(message.getLongs("signals")).containsExactly(2, 10);
        assertThat(message.getLongs("whole_range")).containsExactly(70, 80);
        assertThat(message.getScaledArray("cn0")).containsExactly(40, 1, 0.5);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Messages.rtcm3(1077, Map.of("satellite_mask", 1, "whole_range", List.of(1, 2))))
                .withMessage("field whole_range: its length is 2, but satellite_mask says 1");
    }

    @Test
    void configurationKeysGoByNameAndTypeTheirValues() {
        Frame frame = Messages.ubx(
                "CFG-VALSET",
                Map.of(
                        "layers",
                        1,
                        "group",
                        List.of(
                                Map.of("keyID", "CFG_RATE_MEAS", "value", 200),
                                Map.of("keyID", "CFG_TMODE_LAT_HP", "value", -5))));

        assertThat(ByteBufUtil.hexDump(frame.payload())).isEqualTo("00010000" + "01002130c800" + "0c000320fb");
        assertThat(Messages.read(frame).getInt("group[1].value")).isEqualTo(-5);
        assertThat(Catalogue.configKeyName(Catalogue.configKey("cfg-rate-meas")))
                .isEqualTo("CFG_RATE_MEAS");
    }

    @Test
    void theNamesGivenChooseTheLayout() {
        assertThat(ByteBufUtil.hexDump(Messages.ubx("MON-VER", Map.of()).content()))
                .isEqualTo("b5620a0400000e34");
        assertThat(Messages.read(Messages.ubx("CFG-PRT", Map.of())).layout()).isEqualTo("poll");
        assertThat(Messages.read(Messages.ubx("CFG-PRT", Map.of("portID", "USB", "inProtoMask", 1)))
                        .layout())
                .isEqualTo("usb");
        assertThat(Messages.ubx("CFG-MSG", Map.of("msgClass", 1, "msgID", 7))
                        .payload()
                        .readableBytes())
                .isEqualTo(2);
        assertThat(Messages.ubx("CFG-MSG", Map.of("msgClass", 1, "msgID", 7, "rate", 1))
                        .payload()
                        .readableBytes())
                .isEqualTo(3);
    }

    @Test
    void theLinksVersionDecidesWhereLengthCannot() {
        Map<String, ?> fields = Map.of("offset", 2, "filename", "config", "data", new byte[] {-1});
        Frame old = Messages.sbp("MSG_FILEIO_WRITE_REQ", 0x42, fields, SbpVersion.V0_15);
        Frame current = Messages.sbp("MSG_FILEIO_WRITE_REQ", 0x42, fields);

        assertThat(ByteBufUtil.hexDump(old.payload())).isEqualTo("02000000636f6e66696700ff");
        assertThat(ByteBufUtil.hexDump(current.payload())).isEqualTo("0000000002000000636f6e66696700ff");
        assertThat(Messages.read(old, SbpVersion.V0_15).getString("filename")).isEqualTo("config\0");
        assertThat(Messages.read(old).has("sequence")).isTrue();
    }

    @Test
    void lengthDecidesWhereItCan() {
        Message erase = Messages.read(Frames.sbp(0x00E2, 0x42, Unpooled.wrappedBuffer(new byte[] {1, 9})));
        assertThat(erase.layout()).isEqualTo("0.15");
        assertThat(erase.getInt("sector_num")).isEqualTo(9);
        assertThat(Messages.read(Messages.sbp("MSG_UTC_TIME", 1, Map.of("ns", -3)))
                        .getInt("ns"))
                .isEqualTo(-3);
    }

    @Test
    void aValueThatDoesNotFitNamesItsField() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Messages.sbp("MSG_OBS", 1, Map.of("obs", List.of(Map.of("sid", Map.of("sat", 256))))))
                .withMessage("field obs[0].sid.sat: 256 is outside 0 to 255");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Messages.rtcm3(1005, Map.of("x", Messages.scaled(Double.NaN))))
                .withMessage("field x: expected a whole number, not NaN");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Messages.rtcm3(1007, Map.of("antenna", "x".repeat(256))))
                .withMessage("field antenna: its length is 256, more than antenna_length can count");
    }
}
