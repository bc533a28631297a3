package io.gnssbroker.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.testing.Corpus;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EphemerisTest {
    private static final String SKYLARK_SBP = "captures/sbp/skylark-2020-osr.sbp";
    private static final String SKYLARK_RTCM = "captures/rtcm3/skylark-2020-osr-msm5.rtcm3";

    /** What RTCM has and SBP lacks. */
    private static final Set<String> LOST = Set.of(
            "l2_code",
            "l2p_data_off",
            "almanac_health",
            "almanac_health_valid",
            "tk",
            "p",
            "p1",
            "p2",
            "p3",
            "p4",
            "ln3",
            "en",
            "nt",
            "m",
            "extra_valid",
            "na",
            "tau_c",
            "n4",
            "tau_gps",
            "ln5",
            "reserved");

    @ParameterizedTest
    @ValueSource(ints = {1019, 1020, 1042, 1046})
    void skylarksSbpGivesItsOwnRtcm(int type) {
        Run run = Run.of(Corpus.frames(SKYLARK_SBP), Target.RTCM3_MSM4);

        assertSame(run.messages(type), Run.messages(Corpus.frames(SKYLARK_RTCM), type), Set.of());
    }

    @Test
    void skylarksSbpGivesItsOwnPosition() {
        Run run = Run.of(Corpus.frames(SKYLARK_SBP), Target.RTCM3_MSM4);

        assertSame(
                run.messages(1005),
                Run.messages(Corpus.frames(SKYLARK_RTCM), 1006),
                Set.of("antenna_height", "single_oscillator", "quarter_cycle"));
    }

    @ParameterizedTest
    @ValueSource(ints = {0x8A, 0x8B, 0x89, 0x8D, 0x48})
    void skylarksRtcmGivesItsOwnSbp(int type) {
        Run run = Run.ofRecording(Corpus.frames(SKYLARK_RTCM), Target.SBP);

        // Skylark extends the sign of Galileo's six health bits.
        assertSame(
                run.messages(type),
                Run.messages(Corpus.frames(SKYLARK_SBP), type),
                type == 0x8D ? Set.of("health_bits") : Set.of());
    }

    @ParameterizedTest
    @ValueSource(ints = {1019, 1020, 1042, 1044, 1045, 1046})
    void everyTypeSurvivesTheWayToSbpAndBack(int type) {
        List<Frame> original = Corpus.frames("captures/rtcm3/ephemerides-all-systems.rtcm3");
        Run there = Run.ofRecording(original, Target.SBP);

        assertThat(there.weeks).singleElement().asString().startsWith("STREAM 2012");
        List<Frame> expected =
                original.stream().map(EphemerisTest::withOneHealthFlag).toList();
        assertSame(Run.of(there.frames, Target.RTCM3_MSM7).messages(type), Run.messages(expected, type), LOST);
    }

    @ParameterizedTest
    @CsvSource({
        "captures/sbp/piksi-multi-2020-base.sbp, 56",
        "captures/sbp/swift-2021-rover-osr.sbp, 82",
        "rtk/rover.sbp, 87"
    })
    void aPiksisEphemeridesAllConvert(String file, int count) {
        assertThat(Run.of(Corpus.frames(file), Target.RTCM3_MSM4).messages(1019, 1020, 1042, 1046))
                .hasSize(count);
    }

    @Test
    void theOldGpsEphemerisNumbersSatellitesFromZero() {
        Message first = Run.of(Corpus.frames("rtk/rover.sbp"), Target.RTCM3_MSM4)
                .messages(1019)
                .get(0);

        assertThat(first.getInt("satellite")).isEqualTo(5);
        assertThat(first.getInt("week")).isEqualTo(1948 - 1024);
        assertThat(first.getScaled("toe")).isEqualTo(504_000);
    }

    @ParameterizedTest
    @ValueSource(ints = {2449, 2450})
    void anOrbitForEarlySundayHasItsOwnWeekWhicheverTheSenderGives(int week) {
        Frame ephemeris = Messages.rtcm3(1019, Map.of("satellite", 1, "week", week % 1024, "toe", 0, "toc", 37_799));

        Message sbp = Run.of(List.of(ephemeris), Target.SBP, LocalDate.of(2026, 12, 19), Run.CLOCK)
                .messages(0x8A)
                .get(0);

        assertThat(sbp.getInt("common.toe.wn")).isEqualTo(2450);
        assertThat(sbp.getInt("toc.wn")).isEqualTo(2449);
    }

    @Test
    void anInvalidOrImpossibleEphemerisIsLeftOut() {
        Map<String, ?> valid = Map.of("sid", Map.of("sat", 1), "valid", 1);
        List<Frame> input = List.of(
                Messages.sbp("MSG_EPHEMERIS_GPS", 1, Map.of("common", Map.of("sid", Map.of("sat", 1)))),
                Messages.sbp("MSG_EPHEMERIS_GPS", 1, Map.of("common", valid, "ecc", 0.9)),
                Messages.sbp("MSG_EPHEMERIS_GPS", 1, Map.of("common", valid, "m0", Double.NaN)));

        Run run = Run.of(input, Target.RTCM3_MSM4);

        assertThat(run.frames).isEmpty();
        assertThat(run.leftOut).isEqualTo(Map.of(Omission.INVALID, 3));
    }

    /** SBP has one flag for the two by which GLONASS reports a fault. */
    private static Frame withOneHealthFlag(Frame frame) {
        return frame.type() == 1020 && Run.read(frame).getBoolean("ln3") ? Streams.with(frame, "health", 1) : frame;
    }

    private static void assertSame(List<Message> actual, List<Message> expected, Set<String> ignored) {
        assertThat(actual).isNotEmpty().hasSameSizeAs(expected);
        for (int i = 0; i < actual.size(); i++) {
            assertSame("message " + i, actual.get(i).toMap(), expected.get(i).toMap(), ignored);
        }
    }

    private static void assertSame(String path, Object actual, Object expected, Set<String> ignored) {
        if (expected instanceof Map<?, ?> fields) {
            fields.forEach((name, value) -> {
                if (!ignored.contains(name)) {
                    assertSame(
                            path + " " + name, Objects.requireNonNull(((Map<?, ?>) actual).get(name)), value, ignored);
                }
            });
        } else if (expected instanceof List<?> values) {
            for (int i = 0; i < values.size(); i++) {
                assertSame(path, ((List<?>) actual).get(i), values.get(i), ignored);
            }
        } else {
            double value = ((Number) expected).doubleValue();
            assertThat(((Number) actual).doubleValue()).as(path).isCloseTo(value, within(Math.abs(value) * 1e-13));
        }
    }
}
