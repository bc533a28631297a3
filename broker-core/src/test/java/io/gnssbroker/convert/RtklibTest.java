package io.gnssbroker.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.convert.Rtklib.Reading;
import io.gnssbroker.convert.Rtklib.Slot;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.testing.Corpus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** RTKLIB judges converted recordings. */
class RtklibTest {
    private static final Position ROVER = new Position(-2706111.3403, -4261210.5252, 3885594.6013);

    /** Half a step of a format in metres and in cycles, and a step of RINEX for its two roundings. */
    private record Resolution(double range, double phase) {
        static final Resolution MSM7 = new Resolution(0.0003 + 0.001, 0.0004 + 0.001);
        static final Resolution MSM4 = new Resolution(0.009 + 0.001, 0.0015 + 0.001);
        static final Resolution SBP_THEN_MSM7 = new Resolution(0.01 + MSM7.range, 0.002 + MSM7.phase);

        static Resolution of(Target target) {
            return target == Target.SBP ? SBP_THEN_MSM7 : target == Target.RTCM3_MSM4 ? MSM4 : MSM7;
        }
    }

    private final Rtklib rtklib;

    RtklibTest(@TempDir Path folder) {
        rtklib = new Rtklib(folder);
    }

    @ParameterizedTest
    @EnumSource(names = {"RTCM3_MSM4", "RTCM3_MSM7"})
    void anSbpBaseGivesAnRtcmRoverItsFix(Target target) throws Exception {
        Run run = Run.of(Corpus.frames("rtk/base.sbp"), target);

        assertThat(run.leftOut).isEmpty();
        assertFixes(run.frames);
        assertThat(compare(
                        Rtklib.read(Corpus.path("rtk/base.obs")),
                        rtklib.readRtcm(run.frames, "2017/05/12"),
                        Resolution.of(target)))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"base-msm7.rtcm3, RTCM3_MSM7", "base-msm7.rtcm3, RTCM3_MSM4", "base-legacy.rtcm3, RTCM3_MSM7"})
    void anRtcmBaseTakenToSbpAndBackStillGivesTheFix(String file, Target target) throws Exception {
        assertFixes(Run.of(Run.of(Corpus.frames("rtk/" + file), Target.SBP).frames, target).frames);
    }

    @ParameterizedTest
    @CsvSource({
        "ubx/m8t-rawx.ubx, 2018/10/25",
        "ubx/multiband-rawx-sfrbx.ubx, 2026/04/13",
        "mixed/m8p-base-lossy-serial.bin, 2018/10/04"
    })
    void rawMeasurementsReadTheSameInEveryTarget(String file, String date) throws Exception {
        List<Frame> ubx = Run.only(Corpus.frames("captures/" + file), Protocol.UBX);
        Map<Slot, Reading> original = Rtklib.read(rtklib.convbin(ubx, "-r", "ubx", "-ro", "-TADJ=1.0"));
        // RTKLIB adjusts a phase that it lacks, too, and writes the few milliseconds' worth of cycles that result.
        original.replaceAll((slot, reading) -> Math.abs(reading.phase()) < 2e7
                ? new Reading(reading.range(), Double.NaN, reading.doppler(), 0)
                : reading);
        // Neither MSM4 nor SBP has GLONASS channels, so their readers are lent some.
        List<Frame> channels = Streams.channelsOf(Run.of(ubx, Target.RTCM3_MSM7).frames);

        for (Target target : Target.values()) {
            Run run = Run.of(ubx, target);
            List<Frame> rtcm = concat(channels, run.frames);
            rtcm = target == Target.SBP ? Run.of(rtcm, Target.RTCM3_MSM7).frames : rtcm;

            assertThat(compare(original, rtklib.readRtcm(rtcm, date), Resolution.of(target)))
                    .as(target.id())
                    .hasSize(run.signalsLeftOut());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "mixed/f9p-base-nmea-ubx-rtcm.bin, 2022/02/08, 0",
        "rtcm3/gmsd-2012-msm7.rtcm3, 2012/10/14, 1127",
        "rtcm3/legacy-gps-glonass.rtcm3, 2009/12/18, 0"
    })
    void rtcmTakenToSbpAndBackLosesOnlyWhatIsCounted(String file, String date, int excluded) throws Exception {
        List<Frame> capture = Corpus.frames("captures/" + file);
        Run there = Run.ofRecording(capture, Target.SBP);
        Run back = Run.of(there.frames, Target.RTCM3_MSM7);
        Map<Slot, Reading> original =
                rtklib.readRtcm(Streams.without(excluded, Run.only(capture, Protocol.RTCM3)), date);

        Set<Slot> missing = compare(original, rtklib.readRtcm(back.frames, date), Resolution.SBP_THEN_MSM7);

        assertThat(there.weeks).singleElement().asString().startsWith("STREAM");
        // GMSD has a QZSS signal with no published id in each epoch, which RTKLIB does not read either.
        int unread = file.contains("gmsd") ? 257 : 0;
        assertThat(missing).hasSize(there.signalsLeftOut() + back.signalsLeftOut() - unread);
        assertThat(missing.stream().filter(key -> key.signal().startsWith("R")))
                .hasSize(back.leftOut.getOrDefault(Omission.UNKNOWN_CHANNEL, 0));
    }

    @ParameterizedTest
    @CsvSource({
        "mixed/f9p-base-nmea-ubx-rtcm.bin, 2022/02/08, 0",
        "rtcm3/gmsd-2012-msm7.rtcm3, 2012/10/14, 1127",
        "rtcm3/legacy-gps-glonass.rtcm3, 2009/12/18, 0",
        "rtcm3/piksi-5hz-msm5-signed.rtcm3, 2022/02/08, 0"
    })
    void rtcmReadsTheSameAsMsm4(String file, String date, int excluded) throws Exception {
        List<Frame> capture = Run.only(Corpus.frames("captures/" + file), Protocol.RTCM3);
        Run run = Run.of(capture, Target.RTCM3_MSM4);
        List<Frame> channels = Streams.channelsOf(capture);

        Set<Slot> missing = compare(
                rtklib.readRtcm(Streams.without(excluded, capture), date),
                rtklib.readRtcm(concat(channels, run.frames), date),
                Resolution.MSM4);

        assertThat(missing).hasSize(run.signalsLeftOut());
    }

    @Test
    void skylarksSbpAgreesWithItsOwnRtcm() throws Exception {
        Run run = Run.of(Corpus.frames("captures/sbp/skylark-2020-osr.sbp"), Target.RTCM3_MSM7);
        Map<Slot, Reading> twin =
                rtklib.readRtcm(Corpus.frames("captures/rtcm3/skylark-2020-osr-msm5.rtcm3"), "2020/06/04");
        Map<Slot, Reading> converted = rtklib.readRtcm(run.frames, "2020/06/04");

        assertThat(run.leftOut).isEmpty();
        assertThat(converted).hasSameSizeAs(twin);
        assertThat(compare(twin, converted, new Resolution(0.02, 0.005))).isEmpty();
    }

    private void assertFixes(List<Frame> base) throws Exception {
        List<double[]> fixes = rtklib.fixes(base);
        assertThat(fixes).hasSizeGreaterThanOrEqualTo(380);
        double[] mean = IntStream.range(0, 3)
                .mapToDouble(
                        axis -> fixes.stream().mapToDouble(fix -> fix[axis]).sum() / fixes.size())
                .toArray();
        assertThat(new Position(mean[0], mean[1], mean[2]).distanceTo(ROVER)).isLessThan(0.002);
    }

    /**
     * Checks that each signal has the original's range, Doppler and slips, and its phase up to a whole number of cycles
     * that changes only at a slip. Returns the signals that the result lacks.
     */
    private static Set<Slot> compare(Map<Slot, Reading> original, Map<Slot, Reading> result, Resolution resolution) {
        assertThat(result).hasSizeGreaterThan(original.size() / 2).hasSizeGreaterThan(400);
        assertThat(result.keySet().stream()
                        .filter(key -> !original.containsKey(key))
                        .limit(5))
                .as("made up")
                .isEmpty();
        Set<Slot> missing = new HashSet<>();
        Map<String, Double> offsets = new HashMap<>();
        original.forEach((key, expected) -> {
            Reading actual = result.get(key);
            if (actual == null) {
                missing.add(key);
                return;
            }
            assertThat(actual.range()).as("range of %s", key).isCloseTo(expected.range(), within(resolution.range));
            if (!Double.isNaN(actual.doppler() + expected.doppler())) {
                assertThat(actual.doppler()).as("Doppler of %s", key).isCloseTo(expected.doppler(), within(0.004));
            }
            if (Double.isNaN(expected.phase())) {
                offsets.remove(key.signal());
                return;
            }
            double offset = actual.phase() - expected.phase();
            assertThat(offset).as("phase of %s", key).isNotNaN().isCloseTo(Math.rint(offset), within(resolution.phase));
            Double before = offsets.put(key.signal(), Math.rint(offset) + 0.0);
            // Any bit counts: RTKLIB's MSM reader adds a slip's 1 to an unresolved half cycle's 3.
            boolean slipped = expected.lossOfLock() != 0;
            if (before != null) {
                assertThat(actual.lossOfLock() != 0).as("slip of %s", key).isEqualTo(slipped);
                assertThat(slipped || before == Math.rint(offset))
                        .as("continuity of %s", key)
                        .isTrue();
            }
        });
        return missing;
    }

    private static List<Frame> concat(List<Frame> first, List<Frame> second) {
        List<Frame> both = new ArrayList<>(first);
        both.addAll(second);
        return both;
    }
}
