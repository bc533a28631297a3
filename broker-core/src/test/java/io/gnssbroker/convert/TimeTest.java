package io.gnssbroker.convert;

import static io.gnssbroker.convert.Streams.RANGE;
import static io.gnssbroker.convert.Streams.msm;
import static io.gnssbroker.convert.Streams.rawx;
import static io.gnssbroker.convert.Streams.sbp;
import static io.gnssbroker.convert.Streams.sbpSignal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.message.Messages;
import io.gnssbroker.testing.Corpus;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeTest {
    private static final long WEEK = 604_800_000;
    private static final long DAY = 86_400_000;
    private static final long MOSCOW = 10_800_000;
    private static final long WEDNESDAY_NOON = 3 * DAY + DAY / 2;
    private static final Frame CHANNEL = Messages.rtcm3(1020, Map.of("satellite", 5, "channel", 7));

    @Test
    void theWeekIsFromTheStreamElseTheDateElseTheClock() {
        Frame observation = msm(1074, WEDNESDAY_NOON, false);
        Frame sentence = Frames.nmea("GNRMC,115942.00,A,4717.1,N,00833.9,E,0.0,0.0,080120,,,A");
        LocalDate date = LocalDate.of(2017, 5, 12);

        assertThat(Run.of(List.of(sentence, observation), Target.SBP, date, Run.CLOCK).weeks)
                .containsExactly("STREAM 2087 2020-01-08");
        assertThat(Run.of(List.of(observation), Target.SBP, date, Run.CLOCK).weeks)
                .containsExactly("DATE 1948 2017-05-10");
        assertThat(Run.of(List.of(observation), Target.SBP).weeks).containsExactly("CLOCK 2449 2026-12-16");
        assertThat(Run.of(List.of(msm(1077, 0, false)), Target.RTCM3_MSM4).weeks)
                .as("no week is needed")
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "mixed/f9r-nmea-ubx-rtcm.bin, 2361",
        "rtcm3/gmsd-2012-msm7.rtcm3, 1709",
        "rtcm3/legacy-gps-glonass.rtcm3, 1562",
        "rtcm3/trimble-msm4.rtcm3, 1981",
        "rtcm3/uscl-35-types.rtcm3, 2305",
        "rtcm3/skylark-2020-osr-msm5.rtcm3, 2108",
        "mixed/m8p-base-lossy-serial.bin, 2021"
    })
    void aRecordingTellsItsWeekFromItsFirstEpochOn(String file, int week) {
        Run run = Run.ofRecording(Corpus.frames("captures/" + file), Target.SBP);

        assertThat(run.weeks).singleElement().asString().startsWith("STREAM " + week);
        List<Long> times = times(run);
        assertThat(times).isSorted().doesNotHaveDuplicates().allMatch(time -> time - times.get(0) < 3_600_000);
        assertThat(times.get(0) / WEEK).isEqualTo(week);
    }

    @Test
    void aLiveStreamCorrectsTheClockOnceItTellsTheDate() {
        Run run = Run.of(Corpus.frames("captures/mixed/f9p-base-nmea-ubx-rtcm.bin"), Target.SBP);

        assertThat(run.weeks).containsExactly("CLOCK 2449 2026-12-15", "STREAM 2196 2022-02-08");
        assertThat(times(run)).hasSize(158);
    }

    @Test
    void oneStaleEphemerisDoesNotMoveTheWeekButAgreementDoes() {
        List<Frame> input = new ArrayList<>();
        for (int week : new int[] {1000, 999, 1000, 1005, 1005, 1005}) {
            input.add(Messages.rtcm3(1046, Map.of("satellite", 1, "week", week, "toe", WEDNESDAY_NOON / 60_000)));
            input.add(msm(1074, WEDNESDAY_NOON + 1000L * input.size(), false));
        }

        assertThat(times(Run.of(input, Target.SBP)))
                .extracting(time -> time / WEEK)
                .containsExactly(2024L, 2024L, 2024L, 2024L, 2024L, 2029L);
    }

    @Test
    void theWeekFollowsAClockThatIsSetLate() {
        Clock unset = Clock.fixed(Instant.EPOCH.plusSeconds(1_600_000_000), ZoneOffset.UTC);
        List<Clock> present = new ArrayList<>(List.of(unset));
        Run run = new Run();
        Converter converter = new Converter(Target.SBP, null, following(present), run);

        converter.accept(msm(1074, WEDNESDAY_NOON, false), run.frames::add);
        present.set(0, Run.CLOCK);
        converter.accept(msm(1074, WEDNESDAY_NOON + 1000, false), run.frames::add);

        assertThat(times(run)).extracting(time -> time / WEEK).containsExactly(2123L, 2449L);
    }

    @Test
    void everySystemCrossesTheEndOfTheWeekInOneEpoch() {
        List<Frame> input = new ArrayList<>(List.of(CHANNEL));
        List<Long> times = LongStream.range(-20, 20)
                .mapToObj(second -> 2450 * WEEK + 1000 * second)
                .toList();
        for (long time : times) {
            input.add(msm(1084, (time - 18_000 + MOSCOW) % DAY, true));
            input.add(msm(1074, time % WEEK, true));
            input.add(msm(1124, (time - 14_000) % WEEK, false));
        }

        Run run = Run.of(input, Target.SBP, LocalDate.of(2026, 12, 19), Run.CLOCK);
        Run back = Run.of(run.frames, Target.RTCM3_MSM4);

        assertThat(times(run)).isEqualTo(times);
        assertThat(run.messages(0x4A))
                .allMatch(message -> message.getStructs("obs").size() == 3);
        for (int type : new int[] {1074, 1084, 1124}) {
            assertThat(epochs(back.frames, type)).isEqualTo(epochs(input, type));
        }
    }

    @Test
    void glonassAloneCrossesMoscowsMidnight() {
        List<Frame> input = List.of(CHANNEL, msm(1084, DAY - 1000, false), msm(1084, 0, false));

        Run run = Run.of(input, Target.SBP, LocalDate.of(2026, 12, 19), Run.CLOCK);

        long midnight = 2450 * WEEK - MOSCOW + 18_000;
        assertThat(times(run)).containsExactly(midnight - 1000, midnight);
        assertThat(Run.of(run.frames, Target.RTCM3_MSM4).messages(1084))
                .extracting(m -> m.getInt("day"))
                .containsExactly(6, 0);
    }

    @Test
    void aDayThatTheSourceDoesNotGiveIsNotMadeUp() {
        assertThat(Run.of(List.of(msm(1087, 5000, false)), Target.RTCM3_MSM4).messages(1084))
                .extracting(m -> m.getInt("day"))
                .containsExactly(7);
    }

    @Test
    void glonassTimeFollowsAListedLeapSecond() {
        List<Frame> input =
                new ArrayList<>(Run.of(List.of(CHANNEL), Target.SBP, LocalDate.of(2016, 12, 31), Run.CLOCK).frames);
        for (long second : new long[] {16, 18}) {
            input.add(sbp(1930 * WEEK + 1000 * second, 0x10, List.of(sbpSignal(5, 3, 15))));
        }

        assertThat(epochs(Run.of(input, Target.RTCM3_MSM4).frames, 1084)).containsExactly(MOSCOW - 1000, MOSCOW);
    }

    @Test
    void aLeapSecondThatIsNotListedIsLearntFromTheEpochs() {
        List<Frame> input = new ArrayList<>();
        for (long second = 15; second < 25; second++) {
            input.add(msm(1077, 1000 * second, true));
            input.add(msm(1087, MOSCOW + 1000 * (second - (second < 19 ? 18 : 19)), false));
        }

        Run run = Run.of(input, Target.RTCM3_MSM4, LocalDate.of(2034, 1, 1), Run.CLOCK);

        assertThat(epochs(run.frames, 1084)).isEqualTo(epochs(input, 1087));
        assertThat(run.messages(1074)).hasSize(10).allMatch(message -> message.getBoolean("multiple_message"));
    }

    @Test
    void aLeapSecondThatIsNotListedIsTakenFromTheReceiver() {
        Frame utc = Messages.sbp(
                "MSG_UTC_TIME",
                1,
                Map.of("flags", Map.of("time_source", 1, "utc_offset_source", 2), "tow", 3_619_000, "hours", 1));
        List<Frame> input = new ArrayList<>(Run.of(List.of(CHANNEL), Target.SBP).frames);
        input.addAll(List.of(utc, sbp(2900 * WEEK + 3_619_000, 0x10, List.of(sbpSignal(5, 3, 15)))));

        assertThat(epochs(Run.of(input, Target.RTCM3_MSM4).frames, 1084)).containsExactly(MOSCOW + 3_600_000);
    }

    @Test
    void lostFramesDoNotJoinTwoEpochs() {
        List<Frame> input = List.of(
                msm(1077, 100_000, true),
                msm(1087, MOSCOW + 82_000, false),
                msm(1077, 101_000, true),
                msm(1087, MOSCOW + 84_000, false));

        Run run = Run.of(input, Target.RTCM3_MSM4);

        assertThat(run.messages(1074, 1084))
                .extracting(m -> m.getInt("multiple_message"))
                .containsExactly(1, 0, 0, 0);
        assertThat(epochs(run.frames, 1084)).isEqualTo(epochs(input, 1087));
    }

    @ParameterizedTest
    @CsvSource({"1000, -8", "1000, 30", "500, 4", "250, -10", "200, 12", "125, -6", "100, -10", "50, 9", "40, -3"})
    void rawEpochsMoveToTheirNominalTimes(int period, int offset) {
        List<Long> nominal =
                LongStream.range(0, 30).mapToObj(i -> 5000 + i * period).toList();

        Run run = Run.of(
                nominal.stream()
                        .map(time -> rawx((time + offset) / 1000.0, 0, 64_500))
                        .toList(),
                Target.SBP);

        assertThat(times(run)).extracting(time -> time % WEEK).isEqualTo(nominal);
        assertThat(run.messages(0x4A)).allSatisfy(message -> {
            assertThat(message.getScaled("obs[0].P")).isCloseTo(RANGE - offset * 299_792.458, within(0.011));
            assertThat(message.getDouble("obs[0].L.i"))
                    .isCloseTo(RANGE / Streams.L1 - offset * 1_575_420.0, within(1.0));
        });
    }

    @Test
    void aRawEpochJustBeforeTheEndOfTheWeekMovesIntoTheNext() {
        assertThat(times(Run.of(List.of(rawx(604_799.992, 0, 1000)), Target.SBP)))
                .containsExactly((Streams.WEEK + 1) * WEEK);
    }

    /** Returns the time of each SBP epoch. */
    private static List<Long> times(Run run) {
        return run.messages(0x4A).stream()
                .filter(message -> message.getInt("header.n_obs.index") == 0)
                .map(message -> message.getLong("header.t.wn") * WEEK + message.getLong("header.t.tow"))
                .toList();
    }

    private static List<Long> epochs(List<Frame> frames, int type) {
        return Run.messages(frames, type).stream()
                .map(message -> message.getLong("epoch"))
                .toList();
    }

    private static Clock following(List<Clock> present) {
        return new Clock() {
            @Override
            public Instant instant() {
                return present.get(0).instant();
            }

            @Override
            public ZoneId getZone() {
                return ZoneOffset.UTC;
            }

            @Override
            public Clock withZone(ZoneId zone) {
                return this;
            }
        };
    }
}
