package io.gnssbroker.server.convert;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.convert.ConversionListener;
import io.gnssbroker.convert.Converter;
import io.gnssbroker.convert.Target;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Conversion through a running broker. */
class ConversionTest {
    @Test
    void eachRoverGetsItsOwnProtocolFromOneBase() throws Exception {
        List<Frame> base = Corpus.frames("rtk/base.sbp").subList(0, 80);
        try (Rig rig = Rig.start("""
                sources: {base: "tcp-listen://:0"}
                outputs:
                  msm4: "tcp-listen://:0?corrections=base&max-age=60s&convert=rtcm3-msm4"
                  msm7: "tcp-listen://:0?corrections=base&max-age=60s&convert=RTCM3-MSM7"
                  plain: "tcp-listen://:0?corrections=base&max-age=60s"
                """)) {
            TcpPeer msm4 = rig.connect("msm4");
            TcpPeer msm7 = rig.connect("msm7");
            TcpPeer plain = rig.connect("plain");

            rig.connect("base").send(base);

            msm4.expect(converted(base, Target.RTCM3_MSM4));
            msm7.expect(converted(base, Target.RTCM3_MSM7));
            plain.expect(base);
        }
    }

    @Test
    void aStreamIsConvertedOnceForAllItsRoversAndWhatIsLeftOutIsLoggedOnce() throws Exception {
        List<Frame> base = Corpus.frames("captures/rtcm3/trimble-msm4.rtcm3").subList(0, 100);
        long descriptors = base.stream()
                .filter(frame -> List.of(1008, 1013, 1033).contains(frame.type()))
                .count();
        try (Log log = new Log();
                Rig rig = Rig.start("""
                sources: {base: "tcp-listen://:0"}
                outputs:
                  one: "tcp-listen://:0?corrections=base&max-age=60s&convert=sbp"
                  other: "tcp-listen://:0?corrections=base&max-age=60s&convert=sbp"
                """)) {
            List<TcpPeer> rovers = List.of(rig.connect("one"), rig.connect("one"), rig.connect("other"));

            rig.connect("base").send(base);

            until(() -> rig.link("base").traffic().framesReceived() == base.size());
            rig.settle();
            for (TcpPeer rover : rovers) {
                until(() -> count(rover, 0x4A) == count(converted(base, Target.SBP), 0x4A));
            }
            assertThat(rig.status("base").at("/messages_left_out/no-equivalent").asLong())
                    .isEqualTo(descriptors);
            assertThat(rig.status("base").get("week_from").asString()).isEqualTo("stream");
            assertThat(rig.get("/metrics").body())
                    .containsPattern(
                            "gnss_broker_signals_left_out_total\\{link=\"base\",reason=\"unknown-channel\".*} [1-9]");
            assertThat(log.text())
                    .containsOnlyOnce("the GLONASS channel is not known")
                    .containsOnlyOnce("base: converting to sbp with GPS week 1981 (2017-12-29), taken from the stream");
        }
    }

    @Test
    void aTimingReceiverBecomesABaseAndALateRoverIsGreeted() throws Exception {
        try (Rig rig = Rig.start("""
                sources:
                  base: {url: "tcp-listen://:0", position: "44.0688,-121.3142,1104.5", antenna: ADVNULLANTENNA}
                outputs:
                  rovers: "tcp-listen://:0?corrections=base&max-age=60s&convert=rtcm3-msm4"
                """)) {
            TcpPeer early = rig.connect("rovers");

            rig.connect("base").send(Corpus.bytes("captures/ubx/m8t-rawx.ubx"));

            until(() -> count(early, 1104) == 39);
            assertThat(early.frames()).extracting(Frame::type).startsWith(1005, 1008, 1033, 1074, 1104);
            TcpPeer late = rig.connect("rovers");
            until(() -> late.frames().size() == 3);
            Message station = Objects.requireNonNull(Messages.read(late.frames().get(0)));
            Position stated = new Position(station.getScaled("x"), station.getScaled("y"), station.getScaled("z"));
            assertThat(stated.distanceTo(Position.ofDegrees(44.0688, -121.3142, 1104.5)))
                    .isLessThan(0.0001);
        }
    }

    @Test
    void positionAndAntennaCompleteAStreamThatIsNotConverted() throws Exception {
        List<Frame> observations = Corpus.frames("rtk/base-msm7.rtcm3").stream()
                .filter(frame -> frame.type() == 1077)
                .limit(7)
                .toList();
        try (Rig rig = Rig.start("""
                sources: {base: "tcp-listen://:0?position=37.77,-122.41,10&antenna=NONE"}
                outputs:
                  rovers: "tcp-listen://:0?corrections=base&max-age=60s"
                  all: "tcp-listen://:0"
                """)) {
            TcpPeer rover = rig.connect("rovers");
            TcpPeer all = rig.connect("all");

            rig.connect("base").send(observations);

            until(() -> count(rover, 1077) == 7);
            assertThat(rover.frames())
                    .extracting(Frame::type)
                    .containsExactly(1005, 1008, 1033, 1077, 1077, 1077, 1077, 1077, 1005, 1008, 1033, 1077, 1077);
            assertThat(rover.frames()).extracting(Frame::sender).containsOnly(1);
            all.expect(observations);
        }
    }

    @Test
    void aFeedThatStartsLateKnowsTheChannelsAndTheWeek() throws Exception {
        List<Frame> capture = Corpus.frames("captures/sbp/piksi-multi-2020-base.sbp");
        String source = "sources: {base: \"tcp-listen://:0\"}\n";
        try (Rig rig = Rig.start(source)) {
            TcpPeer base = rig.connect("base");
            List<Frame> ephemerides =
                    capture.stream().filter(frame -> frame.type() == 0x8B).toList();
            base.send(ephemerides);
            until(() -> rig.link("base").traffic().framesReceived() == ephemerides.size());
            rig.reload(
                    source + "outputs: {rovers: \"tcp-listen://:0?corrections=base&max-age=60s&convert=rtcm3-msm7\"}");
            TcpPeer rover = rig.connect("rovers");

            base.send(capture.stream().filter(frame -> frame.type() == 0x4A).toList());

            until(() -> count(rover, 1087) == 47);
            assertThat(rig.status("base").has("signals_left_out")).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "timeout=1s | convert=rinex | convert: cannot convert to 'rinex'; use sbp, rtcm3-msm4 or rtcm3-msm7",
                "position=48.1 | convert=sbp | position: '48.1' is no position",
                "antenna=AN-ANTENNA-WITH-A-NAME-OF-34-BYTES | convert=sbp | antenna: an antenna's name has at most 31",
                "timeout=1s | position=48,11,500 | unknown key 'position'"
            })
    void aBadValueIsAConfigError(String sourceKey, String outputKey, String message) {
        String yaml = """
                sources: {base: "tcp://127.0.0.1:1?%s"}
                outputs: {rovers: "tcp-listen://:0?corrections=base&%s"}
                """.formatted(sourceKey, outputKey);

        assertThatThrownBy(() -> Rig.check(yaml)).hasMessageContaining(message);
    }

    private static List<Frame> converted(List<Frame> frames, Target target) {
        Converter converter = new Converter(target, null, Clock.systemUTC(), new ConversionListener() {});
        List<Frame> result = new ArrayList<>();
        frames.forEach(frame -> converter.accept(frame, result::add));
        return result;
    }

    private static long count(TcpPeer rover, int type) {
        return count(rover.frames(), type);
    }

    private static long count(List<Frame> frames, int type) {
        return frames.stream().filter(frame -> frame.type() == type).count();
    }
}
