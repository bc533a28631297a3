package io.gnssbroker.server.watch;

import static io.gnssbroker.server.watch.Faults.PLACE;
import static io.gnssbroker.server.watch.Faults.join;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.record.StreamClock;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.Unpooled;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

class BaseCheckTest {
    private static final Frame SOLUTION = Samples.sbp(0x20A, 1228, new byte[34]);

    private final Stations stations = new Stations();
    private BaseCheck check = new BaseCheck(stations, false);
    private Stations.Input input = stations.connect();
    private Demand demand = Demand.PLAIN;
    private int second;

    /** Whatever has been raised so far, however briefly. */
    private final Set<Code> ever = EnumSet.noneOf(Code.class);

    @ParameterizedTest
    @FieldSource("io.gnssbroker.server.watch.Faults#OF_BASES")
    void eachFaultRisesAloneWithinThirtySecondsAndClearsWithinTen(Code code) {
        for (int round = 0; round < 3; round++) {
            assertThat(play(28, at -> Faults.faulty(code, at))).containsKey(code);
            assertThat(play(60, at -> Faults.faulty(code, at))).containsOnlyKeys(code);
            assertThat(play(9, at -> Faults.mended(code, at))).isEmpty();
            assertThat(play(60, at -> Faults.mended(code, at))).isEmpty();
            input.close();
            input = stations.connect();
        }
        assertThat(ever).containsExactly(code);
    }

    @ParameterizedTest
    @FieldSource("io.gnssbroker.server.watch.Faults#OF_BASES")
    void aFaultClearsWhenTheStreamStops(Code code) {
        play(40, at -> Faults.faulty(code, at));
        assertThat(play(9, at -> List.of())).isEmpty();
    }

    @Test
    void aPositionEveryMinuteIsMissedOnlyUntilItsRateIsKnown() {
        IntFunction<List<Frame>> rare =
                at -> at % 60 == 0 ? Faults.rtcmBase(7, PLACE, 1000 * at) : Samples.rtcmEpoch(7, 1000 * at, 2);
        play(61, rare);
        ever.clear();
        play(600, rare);
        assertThat(ever).isEmpty();
    }

    @Test
    void aBaseThatReturnsFromAnOutageGetsTimeForItsPosition() {
        play(30, at -> Faults.rtcmBase(7, PLACE, 1000 * at));
        play(30, at -> List.of());
        play(9, at -> Samples.rtcmEpoch(7, 1000 * at, 2));
        play(9, at -> Faults.rtcmBase(7, PLACE, 1000 * at));
        assertThat(ever).isEmpty();
    }

    @Test
    void oneBaseAfterAnotherIsNoFinding() {
        play(30, at -> Faults.rtcmBase(7, PLACE, 1000 * at));
        play(30, at -> List.of(Samples.rtcmPosition(8, PLACE), Samples.msm(1074, 8, 1000 * at, false)));
        play(30, at -> List.of(Samples.rtcmPosition(8, PLACE), Samples.msm(1077, 8, 1000 * at, false)));
        assertThat(ever).isEmpty();
    }

    @Test
    void aBaseThatComesBackWithANewSurveyHasMoved() {
        play(5, at -> Faults.rtcmBase(0, PLACE, 1000 * at));
        input.close();
        input = stations.connect();
        assertThat(play(1, at -> Faults.rtcmBase(0, Position.ofDegrees(48, 11, 501.5), 1000 * at)))
                .hasEntrySatisfying(Code.BASE_MOVED, text -> assertThat(text).contains("1.50 m"));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.1})
    void oneIdOnTwoConnectionsIsTwoBasesOnlyIfTheyStandApart(double degrees) {
        Stations.Input other = stations.connect();
        Map<Code, String> found = play(5, at -> {
            Faults.rtcmBase(0, Position.ofDegrees(48 + degrees, 11, 500), 1000 * at)
                    .forEach(frame -> other.accept(frame, TimeUnit.SECONDS.toNanos(at)));
            return Faults.rtcmBase(0, PLACE, 1000 * at);
        });
        assertThat(found.keySet()).isEqualTo(degrees == 0 ? Set.of() : Set.of(Code.TWO_BASES));
    }

    @Test
    void sbpHasItsOwnBiasesAndIds() {
        byte[] glonass = new byte[11 + 2 * 17];
        glonass[glonass.length - 1] = 3;
        List<Frame> faulty = List.of(Samples.sbp(Samples.MSG_OBS, 7, glonass), Samples.sbpPosition(8, PLACE));
        assertThat(play(28, at -> faulty)).containsOnlyKeys(Code.NO_GLONASS_BIASES, Code.STATION_ID_MISMATCH);
        assertThat(play(
                        1,
                        at -> join(faulty, List.of(Samples.sbp(0x75, 7, new byte[9]), Samples.sbpPosition(7, PLACE)))))
                .isEmpty();
    }

    @Test
    void aReceiversNameStandsInForTheBiases() {
        IntFunction<List<Frame>> base = at -> Faults.faulty(Code.NO_GLONASS_BIASES, at);
        assertThat(play(28, at -> join(base.apply(at), List.of(Samples.rtcm(1033, 7, 9)))))
                .containsOnlyKeys(Code.NO_GLONASS_BIASES);
        Frame named = Messages.rtcm3(1033, Map.of("station_id", 7, "antenna", "ADVNULLANTENNA", "receiver", "TRIMBLE"));
        assertThat(play(1, at -> join(base.apply(at), List.of(named)))).isEmpty();
    }

    @Test
    void aReceiverThatIsNobodysBaseHasNoFindings() {
        demand = Demand.NONE;
        IntFunction<List<Frame>> rover =
                at -> join(Faults.sbpBase(0, 1000 * at), join(Samples.sbpEpoch(1228, 1000 * at, 2), List.of(SOLUTION)));
        play(60, rover);
        assertThat(ever).isEmpty();

        demand = Demand.PLAIN;
        assertThat(play(1, rover)).containsOnlyKeys(Code.NO_BASE_POSITION);
    }

    @Test
    void whatTheConfigMendsIsNoFinding() {
        demand = new Demand(true, false, false, true);
        check = new BaseCheck(stations, true);
        for (Code code : List.of(Code.TWO_BASES, Code.SENDER_ZERO, Code.NO_BASE_POSITION, Code.BASE_MOVED)) {
            play(40, at -> Faults.faulty(code, at));
        }
        IntFunction<List<Frame>> rawx = at -> List.of(Frames.ubx(0x0215, Unpooled.wrappedBuffer(new byte[48])));
        play(40, rawx);
        assertThat(ever).isEmpty();

        demand = Demand.PLAIN;
        assertThat(play(1, rawx).get(Code.NO_OBSERVATIONS)).contains("convert");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "rtk/base-msm7.rtcm3",
                "rtk/base-legacy.rtcm3",
                "captures/rtcm3/trimble-msm4.rtcm3",
                "captures/rtcm3/ssr-orbit-clock-bias.rtcm3",
                "captures/sbp/piksi-multi-2020-base.sbp",
                "captures/sbp/skylark-2021-ssr.sbp",
                "captures/mixed/f9p-base-nmea-ubx-rtcm.bin"
            })
    void aRealHealthyBaseNeverHasAFinding(String capture) {
        StreamClock clock = new StreamClock();
        Map<Code, String> found = new EnumMap<>(Code.class);
        for (Frame frame : Corpus.frames(capture)) {
            clock.accept(frame);
            long now = TimeUnit.MILLISECONDS.toNanos(clock.elapsed());
            input.accept(frame, now);
            check.judge(demand, now, found);
        }
        assertThat(found).isEmpty();
    }

    @Test
    void randomPayloadsAndSendersBreakNothingAndFillNoTable() {
        Random random = new Random(3);
        int[] sbp = {0x43, 0x44, 0x48, 0x4A, 0x75, 0x402, 0x640};
        int[] rtcm = {1004, 1005, 1012, 1033, 1077, 1084, 1230, 4062};
        StreamClock clock = new StreamClock();
        play(3000, at -> {
            byte[] payload = new byte[2 + random.nextInt(60)];
            random.nextBytes(payload);
            Frame first = Samples.sbp(sbp[random.nextInt(sbp.length)], random.nextInt(500), payload);
            Frame next =
                    Frames.rtcm3(Unpooled.copiedBuffer(payload).setShort(0, rtcm[random.nextInt(rtcm.length)] << 4));
            clock.accept(first);
            clock.accept(next);
            return List.of(first, next);
        });
        assertThat(stations.all).hasSizeBetween(1, 32);
    }

    /** Plays and judges a stream second by second, and returns the findings at its end. */
    private Map<Code, String> play(int seconds, IntFunction<List<Frame>> stream) {
        Map<Code, String> found = new EnumMap<>(Code.class);
        for (int end = second + seconds; second < end; second++) {
            long now = TimeUnit.SECONDS.toNanos(second);
            stream.apply(second).forEach(frame -> input.accept(frame, now));
            found.clear();
            check.judge(demand, now, found);
            ever.addAll(found.keySet());
        }
        return found;
    }
}
