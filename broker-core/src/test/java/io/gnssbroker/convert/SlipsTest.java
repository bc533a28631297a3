package io.gnssbroker.convert;

import static io.gnssbroker.convert.Streams.L1;
import static io.gnssbroker.convert.Streams.legacy;
import static io.gnssbroker.convert.Streams.measurement;
import static io.gnssbroker.convert.Streams.msm;
import static io.gnssbroker.convert.Streams.rawx;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A conversion neither invents nor hides a cycle slip. */
class SlipsTest {
    @ParameterizedTest
    @CsvSource({
        "0,0,0",
        "31,0,31",
        "32,1,32",
        "63,1,63",
        "64,2,64",
        "129,3,96",
        "64500,11,382",
        "524288,15,480",
        "99999999,15,704"
    })
    void lockTimesAreRoundedDown(long millis, int coarse, int fine) {
        assertThat(LockTime.coarse(millis)).isEqualTo(coarse);
        assertThat(LockTime.fine(millis)).isEqualTo(fine);
        assertThat(millis)
                .isBetween(
                        LockTime.ofCoarse(coarse).least(),
                        LockTime.ofCoarse(coarse).most());
        assertThat(millis)
                .isBetween(LockTime.ofFine(fine).least(), LockTime.ofFine(fine).most());
    }

    @ParameterizedTest
    @CsvSource({"0,0", "23,23", "24,24", "47,70", "48,72", "72,168", "96,360", "120,744", "126,936", "127,937"})
    void legacyLockTimesFollowTheirTable(int indicator, long seconds) {
        assertThat(LockTime.ofLegacy(indicator).least()).isEqualTo(seconds * 1000);
    }

    @ParameterizedTest
    @EnumSource
    void theLockIndicatorFallsAtEverySlipAndNowhereElse(Target target) {
        Random random = new Random(6);
        List<Frame> input = new ArrayList<>();
        List<Boolean> slips = new ArrayList<>();
        int lock = 5000;
        for (int second = 0; second < 2000; second++) {
            boolean slip = lock > 1000 && random.nextInt(second < 1000 ? 3 : 150) == 0;
            lock = slip ? random.nextInt(1000) : Math.min(lock + 1000, 64_500);
            input.add(rawx(1000 + second, 3e6, lock));
            slips.add(slip);
        }

        List<Long> locks = locks(Run.of(input, target));

        assertThat(locks).hasSameSizeAs(slips);
        for (int i = 1; i < locks.size(); i++) {
            assertThat(locks.get(i) < locks.get(i - 1)).as("epoch %d", i).isEqualTo(slips.get(i));
        }
    }

    @Test
    void aSlipWithinOneStepOfTheCoarseIndicatorShows() {
        List<Frame> input = List.of(rawx(10, 0, 900), rawx(11, 0, 600), rawx(12, 0, 1600));

        assertThat(locks(Run.of(input, Target.RTCM3_MSM4))).containsExactly(5L, 0L, 6L);
    }

    @Test
    void aLockTimeThatStopsAtTheEndOfItsScaleKeepsGrowing() {
        List<Frame> input =
                IntStream.range(0, 5).mapToObj(i -> rawx(5 * i, 0, 64_500)).toList();

        assertThat(locks(Run.of(input, Target.RTCM3_MSM7))).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void aGapLongerThanTheLockTimeIsNotBridged() {
        List<Frame> input = List.of(rawx(0, 0, 64_500), rawx(1000, 0, 64_500));

        assertThat(locks(Run.of(input, Target.RTCM3_MSM7))).containsExactly(382L, 382L);
    }

    @Test
    void aDistantPhaseKeepsItsOffsetUntilItDriftsOutOfTheField() {
        List<Frame> input = IntStream.range(0, 16)
                .mapToObj(i -> rawx(i, 5e6 + 100 * i, 64_500))
                .toList();

        Run run = Run.of(input, Target.RTCM3_MSM7);

        List<Long> locks = locks(run);
        assertThat(locks.subList(0, 12)).isSorted().doesNotContain(0L);
        assertThat(locks.subList(12, 15)).containsExactly(0L, (long) LockTime.fine(1000), (long) LockTime.fine(2000));
        List<Double> phases = phases(run);
        for (int i = 1; i < phases.size(); i++) {
            double jump = (phases.get(i) - phases.get(i - 1) - 100) / L1;
            assertThat(jump).isCloseTo(i == 12 ? Math.rint(jump) : 0, within(0.002));
        }
    }

    @Test
    void theRolloverOfALegacyPhaseIsNoSlip() {
        List<Frame> input = List.of(legacy(0, 140, 127), legacy(1000, 144 - 1500 * L1, 127), legacy(2000, -139, 0));

        Run run = Run.of(input, Target.RTCM3_MSM4);

        assertThat(locks(run)).containsExactly(15L, 15L, 0L);
        List<Double> phases = phases(run);
        assertThat(phases.get(1) - phases.get(0)).isCloseTo(4, within(0.002));
        assertThat(phases.get(2) - phases.get(0)).isCloseTo(-279, within(0.002));
    }

    @Test
    void halfCycleFlagsKeepTheirMeaningAndASubtractedHalfCycleIsASlip() {
        List<Frame> input = new ArrayList<>();
        for (int status : new int[] {0b0011, 0b0111, 0b1111, 0b1111}) {
            Map<String, Object> measurement = measurement(0, 5, 0, 0, 64_500);
            measurement.put("trkStat", status);
            input.add(rawx(input.size(), List.of(measurement)));
        }

        Run sbp = Run.of(input, Target.SBP);
        Run msm = Run.of(sbp.frames, Target.RTCM3_MSM4);

        assertThat(sbp.messages(0x4A))
                .extracting(m -> m.getInt("obs[0].flags.half_cycle_resolved"))
                .containsExactly(0, 1, 1, 1);
        assertThat(msm.messages(1074))
                .extracting(m -> m.getInt("half_cycle[0]"))
                .containsExactly(1, 0, 0, 0);
        assertThat(locks(msm)).containsExactly(11L, 11L, 0L, 5L);
    }

    @Test
    void aChangeFromLegacyToMsmIsASlip() {
        List<Frame> input =
                List.of(legacy(0, 0, 127), msm(1074, 1000, false, 1, 1, 15), msm(1074, 2000, false, 1, 1, 15));

        assertThat(locks(Run.of(input, Target.RTCM3_MSM4))).containsExactly(15L, 0L, 15L);
    }

    @Test
    void aChangeFromMsm4ThatPassedToLegacyIsASlip() {
        List<Frame> input = List.of(msm(1074, 0, false, 1, 1, 15), legacy(6000, 0, 127), legacy(12_000, 0, 127));

        assertThat(locks(Run.of(input, Target.RTCM3_MSM4))).containsExactly(15L, 0L);
    }

    @Test
    void mendingAnEpochThatLostItsLastMessageIsNoSlip() {
        List<Frame> input = new ArrayList<>(List.of(legacy(0, 0, 127)));
        for (int second = 1; second < 5; second++) {
            input.add(msm(1074, 1000L * second, second == 3, 1, 1, 15));
        }

        Run run = Run.of(input, Target.RTCM3_MSM4);

        assertThat(locks(run)).containsExactly(15L, 0L, 15L, 15L, 15L);
        assertThat(run.messages(1074)).noneMatch(message -> message.getBoolean("multiple_message"));
    }

    @ParameterizedTest
    @EnumSource
    void aChangeFromRawDataToTheReceiversOwnMsmIsASlip(Target target) {
        List<Frame> input = new ArrayList<>(List.of(rawx(10, 0, 64_500)));
        for (int second = 10; second < 13; second++) {
            input.add(Streams.with(msm(1077, second * 1000L, false), "station_id", 0));
        }

        List<Long> locks = locks(Run.of(input, target));

        assertThat(locks).hasSize(3);
        assertThat(locks).extracting(lock -> lock == 0).containsExactly(false, true, false);
    }

    private static List<Long> locks(Run run) {
        return run.messages(0x4A, 1074, 1077).stream()
                .map(message -> message.getLong(message.has("obs") ? "obs[0].lock" : "lock[0]"))
                .toList();
    }

    private static List<Double> phases(Run run) {
        return run.messages(1074, 1077).stream().map(SlipsTest::phase).toList();
    }

    private static double phase(Message msm) {
        return 299_792.458
                * (msm.getScaled("whole_range[0]") + msm.getScaled("rough_range[0]") + msm.getScaled("fine_phase[0]"));
    }
}
