package io.gnssbroker.convert;

import static io.gnssbroker.convert.Streams.legacy;
import static io.gnssbroker.convert.Streams.measurement;
import static io.gnssbroker.convert.Streams.msm;
import static io.gnssbroker.convert.Streams.rawx;
import static io.gnssbroker.convert.Streams.sbp;
import static io.gnssbroker.convert.Streams.sbpSignal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.message.Role;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ConverterTest {
    private static final long TIME = 2400 * 604_800_000L;

    @Test
    void msmIsSplitAtSixtyFourCellsAndOnlyTheLastEndsTheEpoch() {
        List<Map<String, Object>> measurements = new ArrayList<>(List.of(measurement(3, 9, 0, 0, 1000)));
        for (int satellite = 1; satellite <= 32; satellite++) {
            for (int signal : new int[] {0, 3, 4, 7}) {
                measurements.add(measurement(0, satellite, signal, 0, 1000));
            }
        }
        measurements.add(measurement(0, 32, 6, 0, 1000));

        Run run = Run.of(List.of(rawx(1, measurements)), Target.RTCM3_MSM7);

        assertThat(run.messages(1077, 1127))
                .extracting(Message::name, m -> m.getLongs("lock").length, m -> m.getInt("multiple_message"))
                .containsExactly(tuple("1077", 64, 1), tuple("1077", 60, 1), tuple("1077", 5, 1), tuple("1127", 1, 0));
    }

    @Test
    void sbpIsSplitAtFourteenSignalsAndAFullEpochKeepsEverySatellite() {
        List<Map<String, Object>> measurements = new ArrayList<>();
        for (int satellite = 1; satellite <= 30; satellite++) {
            for (int signal : new int[] {0, 3, 4, 6}) {
                measurements.add(measurement(0, satellite, signal, 0, 1000));
                measurements.add(measurement(2, satellite, signal, 0, 1000));
            }
        }

        Run run = Run.of(List.of(rawx(1, measurements), rawx(2, measurements.subList(0, 15))), Target.SBP);

        List<Message> frames = run.messages(0x4A);
        for (int i = 0; i < 15; i++) {
            assertThat(frames.get(i).getInt("header.n_obs")).isEqualTo(0xF0 + i);
        }
        assertThat(frames.subList(15, frames.size()))
                .extracting(
                        m -> m.getInt("header.n_obs"), m -> m.getStructs("obs").size())
                .containsExactly(tuple(0x20, 14), tuple(0x21, 1));
        assertThat(frames.stream()
                        .limit(15)
                        .flatMap(m -> m.getStructs("obs").stream())
                        .filter(o -> o.getInt("sid.code") == 15))
                .hasSize(30);
        assertThat(run.leftOut).isEqualTo(Map.of(Omission.EPOCH_FULL, 30));
    }

    @Test
    void sbasAndQzssSatellitesAreRenumbered() {
        Frame raw = rawx(1, List.of(measurement(1, 133, 0, 0, 1000), measurement(5, 2, 5, 0, 1000)));

        Run sbp = Run.of(List.of(raw), Target.SBP);

        assertThat(sbp.messages(0x4A).get(0).getStructs("obs"))
                .extracting(o -> o.getInt("sid.sat"), o -> o.getInt("sid.code"))
                .containsExactly(tuple(133, 2), tuple(194, 36));
        assertThat(Run.of(sbp.frames, Target.RTCM3_MSM4).messages(1104, 1114))
                .extracting(m -> m.getLongs("satellites")[0], m -> m.getLongs("signals")[0])
                .containsExactly(tuple(14L, 2L), tuple(2L, 16L));
    }

    @Test
    void signalsThatCannotBeConvertedAreCountedByReason() {
        Map<String, Object> excluded = sbpSignal(2, 0, 15);
        excluded.put("flags", 0x87);
        Map<String, Object> distant = sbpSignal(1, 1, 15);
        distant.put("P", 5);
        Frame epoch = sbp(
                TIME,
                0x10,
                List.of(
                        sbpSignal(1, 0, 15),
                        distant,
                        excluded,
                        sbpSignal(3, 99, 15),
                        sbpSignal(4, 3, 15),
                        sbpSignal(103, 3, 15)));

        Run run = Run.of(List.of(epoch), Target.RTCM3_MSM4);

        assertThat(run.messages(1074).get(0).getLongs("lock")).hasSize(1);
        assertThat(run.leftOut)
                .isEqualTo(Map.of(
                        Omission.OUT_OF_RANGE,
                        1,
                        Omission.UNUSABLE,
                        1,
                        Omission.NO_SIGNAL_CODE,
                        1,
                        Omission.UNKNOWN_CHANNEL,
                        1,
                        Omission.UNKNOWN_SATELLITE,
                        1));
    }

    @Test
    void glonassIsLeftOutUntilItsChannelIsKnown() {
        List<Frame> input = List.of(
                msm(1084, 0, false),
                Messages.rtcm3(1020, Map.of("satellite", 5, "channel", 3)),
                msm(1084, 1000, false));

        Run run = Run.of(input, Target.SBP);

        assertThat(run.leftOut).isEqualTo(Map.of(Omission.UNKNOWN_CHANNEL, 1));
        assertThat(run.messages(0x4A))
                .extracting(m -> m.getLong("obs[0].L.i"))
                .containsExactly(70L * (1_602_000 - 4 * 5625 / 10));
    }

    @ParameterizedTest
    @CsvSource({
        "sbp/piksi-v2-2015-obs45.sbp, RTCM3_MSM4, OLD_OBSERVATIONS, 114",
        "ubx/antaris4-aek4t.ubx, SBP, OLD_OBSERVATIONS, 4",
        "sbp/skylark-2020-ssr.sbp, RTCM3_MSM7, SSR, 4338",
        "rtcm3/ssr-orbit-clock-bias.rtcm3, SBP, SSR, 588",
        "sbp/piksi-multi-startup-noisy.sbp, RTCM3_MSM4, NO_WEEK, 185",
        "rtcm3/gmsd-2012-msm7.rtcm3, RTCM3_MSM4, WRONG_TIME, 257",
        "rtcm3/trimble-msm4.rtcm3, SBP, NO_EQUIVALENT, 46"
    })
    void messagesThatCannotBeConvertedAreCounted(String file, Target target, Omission reason, int count) {
        assertThat(Run.of(Corpus.frames("captures/" + file), target).leftOut).containsEntry(reason, count);
    }

    @Test
    void neMeasurementsHaveNoWeek() throws IOException {
        Run run = Run.of(Frames.split(Files.readAllBytes(Needs.shared("specs/ne-sample.bin"))), Target.RTCM3_MSM4);

        assertThat(run.frames).isEmpty();
        assertThat(run.leftOut).isEqualTo(Map.of(Omission.NO_WEEK, 37));
    }

    @ParameterizedTest
    @CsvSource({
        "rtcm3/trimble-msm4.rtcm3, RTCM3_MSM4",
        "rtcm3/uscl-35-types.rtcm3, RTCM3_MSM7",
        "mixed/f9p-base-nmea-ubx-rtcm.bin, RTCM3_MSM7",
        "mixed/m8p-base-lossy-serial.bin, RTCM3_MSM7",
        "sbp/piksi-multi-2020-base.sbp, SBP",
        "sbp/skylark-2021-ssr.sbp, SBP"
    })
    void correctionsThatFitTheTargetPassByteForByte(String file, Target target) {
        List<Frame> capture = Corpus.frames("captures/" + file);
        List<Frame> corrections = Run.only(capture, target.protocol).stream()
                .filter(frame -> Catalogue.role(frame.protocol(), frame.type()) == Role.CORRECTION)
                .toList();

        assertThat(Corpus.join(Run.of(capture, target).frames)).isEqualTo(Corpus.join(corrections));
    }

    @Test
    void msm7BecomesMsm4InPlaceAndTheOtherMessagesAreUntouched() {
        List<Frame> capture = Run.only(Corpus.frames("captures/mixed/f9p-base-nmea-ubx-rtcm.bin"), Protocol.RTCM3);

        List<Frame> result = Run.of(capture, Target.RTCM3_MSM4).frames;

        assertThat(result).hasSameSizeAs(capture);
        for (int i = 0; i < capture.size(); i++) {
            if (!RtcmHeader.isMsm(capture.get(i).type())) {
                assertThat(result.get(i).bytes()).isEqualTo(capture.get(i).bytes());
                continue;
            }
            assertThat(result.get(i).type()).isEqualTo(capture.get(i).type() - 3);
            Map<String, Object> same = Run.read(result.get(i)).toMap();
            same.keySet().removeAll(List.of("fine_range", "fine_phase", "lock", "cn0"));
            assertThat(Run.read(capture.get(i)).toMap()).containsAllEntriesOf(same);
        }
    }

    @Test
    void ofSeveralFormsOfAnEpochTheFullestIsConverted() {
        Run run = Run.of(Corpus.frames("captures/rtcm3/uscl-35-types.rtcm3"), Target.RTCM3_MSM4);

        assertThat(run.types().stream().filter(RtcmHeader::isObservation))
                .containsExactly(1074, 1084, 1094, 1104, 1124);
    }

    @Test
    void legacyAndMsmThatAreChainedApartMakeOneEpoch() {
        List<Frame> input = new ArrayList<>();
        for (int second = 0; second < 3; second++) {
            input.addAll(List.of(legacy(1000L * second, 0, 127), msm(1097, 1000L * second, false)));
        }

        assertThat(Run.of(input, Target.RTCM3_MSM4).messages(1074, 1094))
                .extracting(m -> m.name() + "/" + m.getInt("multiple_message"))
                .containsExactly("1074/0", "1074/1", "1094/0", "1074/1", "1094/0");
    }

    @Test
    void rawDataStandsInOnceTheReceiversOwnRtcmHasStopped() {
        List<Frame> input = new ArrayList<>(List.of(msm(1077, 0, false)));
        for (int second = 0; second < 13; second++) {
            input.add(rawx(second, 0, 64_500));
        }

        assertThat(Run.of(input, Target.RTCM3_MSM4).messages(1074))
                .extracting(m -> m.getInt("epoch"))
                .containsExactly(0, 11_000, 12_000);
    }

    @Test
    void aStreamThatChangesItsStationLosesNoEpoch() {
        List<Frame> capture = Corpus.frames("captures/rtcm3/legacy-msm-switching.rtcm3");

        Run run = Run.of(capture, Target.RTCM3_MSM4);

        assertThat(run.messages(1074)).hasSameSizeAs(Run.messages(capture, 1004, 1074, 1077));
    }

    @Test
    void aRoversLogGivesOneBase() {
        Run run = Run.of(Corpus.frames("captures/sbp/piksi-multi-rover-forwarded-obs.sbp"), Target.RTCM3_MSM4);

        assertThat(run.frames.stream().map(Frame::sender).distinct()).containsOnly(8138 & 0xFFF, Frame.NONE);
        assertThat(run.types()).contains(1074).doesNotContain(1005);
    }

    @Test
    void anSbpEpochThatLacksAFrameIsLeftOutWhole() {
        List<Map<String, Object>> signal = List.of(sbpSignal(1, 0, 15));
        List<Frame> input = List.of(
                sbp(TIME, 0x21, signal),
                sbp(TIME + 1000, 0x20, signal),
                sbp(TIME + 2000, 0x21, signal),
                sbp(TIME + 3000, 0x10, signal));

        Run run = Run.of(input, Target.RTCM3_MSM4);

        assertThat(run.messages(1074)).extracting(m -> m.getInt("epoch")).containsExactly(3000);
        assertThat(run.leftOut).isEqualTo(Map.of(Omission.INCOMPLETE_EPOCH, 3));
    }

    @Test
    void theStationIdSurvivesTheWayToSbpAndBackAndIsNeverSenderZero() {
        for (int station : new int[] {0, 1, 4095}) {
            Run sbp = Run.of(
                    List.of(
                            Messages.rtcm3(1005, Map.of("station_id", station)),
                            Streams.with(msm(1074, 0, false), "station_id", station)),
                    Target.SBP);

            assertThat(sbp.frames).extracting(Frame::sender).containsExactly(0xF000 + station, 0xF000 + station);
            assertThat(Run.of(sbp.frames, Target.RTCM3_MSM4).frames)
                    .extracting(Frame::sender)
                    .containsExactly(station, station);
        }
    }

    @Test
    void rawDataTakesTheIdOfThePositionBesideIt() {
        List<Frame> input = List.of(Messages.rtcm3(1005, Map.of("station_id", 9)), rawx(1, 0, 1000));

        assertThat(Run.of(input, Target.RTCM3_MSM4).frames)
                .extracting(Frame::sender)
                .containsExactly(9, 9);
        assertThat(Run.of(input, Target.SBP).frames).extracting(Frame::sender).containsExactly(0xF009, 0xF009);
    }

    @Test
    void glonassBiasesKeepTheirSignalsAndAlignedOnesAreZero() {
        Frame biases = Messages.rtcm3(1230, Map.of("mask", 0b1011, "biases", List.of(-75, -32_768, 953)));

        Run run = Run.of(List.of(biases, Streams.with(biases, "aligned", 1)), Target.SBP);

        assertThat(run.messages(0x75))
                .extracting(m -> m.getInt("mask"), m -> m.getInt("l1ca_bias"), m -> m.getInt("l2p_bias"))
                .containsExactly(tuple(0b1001, -75, 953), tuple(0b1011, 0, 0));
        assertThat(Run.of(run.frames, Target.RTCM3_MSM4).messages(1230).get(0).getLongs("biases"))
                .containsExactly(-75, 953);
    }

    @ParameterizedTest
    @EnumSource
    void noCommandComesThroughBareOrWrapped(Target target) {
        Frame reset = Messages.sbp("MSG_RESET", 0x42, Map.of("flags", 0));
        List<Frame> input = List.of(
                reset,
                Frames.sbp(0x0402, 1, Unpooled.wrappedBuffer(new byte[2], reset.bytes())),
                Messages.rtcm3(4062, Map.of("msg_type", reset.type(), "message", new byte[4])));

        assertThat(Run.of(input, target).frames).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void damagedMessagesOfEveryCaptureNeverThrowAndYieldWellFormedFrames(Target target) {
        Random random = new Random(6);
        int written = 0;
        for (String name : Corpus.captures()) {
            List<Frame> damaged = Corpus.frames(name).stream()
                    .limit(600)
                    .map(frame -> damage(frame, random))
                    .toList();
            for (Frame frame : Run.ofRecording(damaged, target).frames) {
                written++;
                assertThat(frame.protocol()).isEqualTo(target.protocol);
                assertThat(damaged.contains(frame) || Messages.read(frame) != null)
                        .as("%s of %s", frame, name)
                        .isTrue();
            }
        }
        assertThat(written).isGreaterThan(1000);
    }

    /** Spoils a payload, as a faulty sender might, under a good checksum. */
    private static Frame damage(Frame frame, Random random) {
        ByteBuf payload = frame.copy().payload();
        if (payload.readableBytes() <= 2 || random.nextBoolean()) {
            return frame;
        }
        for (int i = random.nextInt(12); i >= 0; i--) {
            payload.setByte(
                    2 + random.nextInt(payload.readableBytes() - 2), random.nextBoolean() ? 0xFF : random.nextInt());
        }
        payload.writerIndex(
                random.nextInt(8) == 0 ? 2 + random.nextInt(payload.readableBytes() - 2) : payload.writerIndex());
        return switch (frame.protocol()) {
            case SBP -> Frames.sbp(frame.type(), frame.sender(), payload);
            case UBX -> Frames.ubx(frame.type(), payload);
            case RTCM3 -> Frames.rtcm3(payload);
            default -> frame;
        };
    }
}
