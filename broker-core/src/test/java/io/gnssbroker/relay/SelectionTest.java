package io.gnssbroker.relay;

import static io.gnssbroker.relay.World.HERE;
import static io.gnssbroker.relay.World.epoch;
import static io.gnssbroker.relay.World.position;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.json.JsonMapper;

/** Which frames are corrections, and whose. */
class SelectionTest {
    private final World world = new World();
    private final World.Client rover = world.rover("base");
    private final World.Line base = world.source("base");

    @ParameterizedTest
    @CsvSource({
        "captures/sbp/piksi-multi-2020-base.sbp, true",
        "captures/sbp/piksi-v2-2015-obs45.sbp, true",
        "captures/sbp/piksi-v2-2016-obs49.sbp, true",
        "captures/sbp/piksi-multi-rover-forwarded-obs.sbp, true",
        "captures/sbp/swift-2021-rover-osr.sbp, true",
        "captures/sbp/piksi-multi-startup-noisy.sbp, true",
        "captures/sbp/skylark-2020-osr.sbp, false",
        "captures/sbp/skylark-2020-ssr.sbp, false",
        "captures/sbp/skylark-2021-ssr.sbp, false",
        "rtk/base.sbp, false",
        "rtk/rover.sbp, true",
        "captures/rtcm3/piksi-5hz-msm5-signed.rtcm3, false",
        "captures/rtcm3/gmsd-2012-msm7.rtcm3, false",
        "captures/rtcm3/uscl-35-types.rtcm3, false",
        "captures/rtcm3/ssr-orbit-clock-bias.rtcm3, false",
        "captures/rtcm3/ephemerides-all-systems.rtcm3, false",
        "captures/rtcm3/trimble-msm4.rtcm3, false",
        "captures/rtcm3/legacy-gps-glonass.rtcm3, false",
        "captures/rtcm3/skylark-2020-osr-msm5.rtcm3, false",
        "captures/mixed/f9p-base-nmea-ubx-rtcm.bin, false",
        "captures/mixed/m8p-base-lossy-serial.bin, false"
    })
    void aRealStreamsCorrectionsPassUnchangedAndInOrder(String capture, boolean senderZeroIsEcho) {
        Set<Integer> corrections = new JsonMapper()
                .readTree(Needs.shared("specs/sbp-layouts.json"))
                .get("messages")
                .valueStream()
                .filter(message -> message.get("role").asString().equals("correction"))
                .map(message -> message.get("dec").asInt())
                .collect(Collectors.toSet());
        List<Frame> frames = Corpus.frames(capture);

        for (int i = 0; i < frames.size(); i += 7) {
            base.send(frames.subList(i, Math.min(frames.size(), i + 7)));
        }

        List<Frame> expected = frames.stream()
                .filter(frame -> frame.protocol() == Protocol.RTCM3
                        || (frame.protocol() == Protocol.SBP
                                && corrections.contains(frame.type())
                                && !(senderZeroIsEcho && frame.sender() == 0)))
                .toList();
        assertThat(rover.frames()).hasSameSizeAs(expected);
        assertThat(Arrays.mismatch(rover.bytes(), Corpus.join(expected))).isEqualTo(-1);
    }

    @Test
    void anEchoIsNeitherRelayedNorKeptOnceItIsKnown() {
        base.send(Samples.sbpPosition(0, HERE));
        base.send(Samples.sbp(0xFFFF, 77, new byte[4]));
        base.send(Samples.sbpEpoch(0, 1000, 2));
        base.send(Samples.sbpEphemeris(0, 5));

        assertThat(rover.frames()).hasSize(1);
        assertThat(world.rover("base").frames()).isEmpty();
        assertThat(base.intake.position()).isNull();
    }

    @ParameterizedTest
    @EnumSource(names = {"SBP", "RTCM3"})
    void ofTwoBasesOnOneSourceARoverGetsOneUntilItFallsSilent(Protocol protocol) {
        Position there = Position.ofDegrees(49, 11, 500);
        World.Line second = world.source("base");
        World.Client pinned = world.rover("base/" + protocol.id() + "/2");
        world.run(10_000, time -> {
            if (time % 1000 == 0) {
                if (time < 5000) {
                    base.send(position(protocol, 1, HERE));
                    base.send(epoch(protocol, 1, time, 2));
                }
                (protocol == Protocol.SBP ? base : second).send(epoch(protocol, 2, time, 2));
            } else if (time == 500) {
                (protocol == Protocol.SBP ? base : second)
                        .send(position(protocol, 2, there), Samples.sbpEphemeris(2, 9));
            }
        });

        List<Frame> ofBases =
                rover.frames().stream().filter(frame -> frame.type() != 0x8A).toList();
        assertThat(rover.frames()).hasSize(ofBases.size() + 1);
        assertThat(ofBases.subList(0, 15)).allMatch(frame -> frame.sender() == 1);
        assertThat(ofBases.get(15).bytes())
                .isEqualTo(position(protocol, 2, there).bytes());
        assertThat(ofBases.subList(16, ofBases.size())).hasSize(6).allMatch(frame -> frame.sender() == 2);
        assertThat(rover.tally.switches()).isOne();
        assertThat(pinned.observations())
                .hasSize(20)
                .allMatch(each -> each.frame().sender() == 2);
    }

    @Test
    void twoConnectionsWithOneStationIdAreTwoBases() {
        World.Line second = world.source("base");
        base.send(Samples.rtcmEpoch(0, 1000, 2));
        second.send(Samples.rtcmEpoch(0, 1500, 2));
        second.send(Samples.rtcmPosition(0, HERE));
        base.send(Samples.rtcmEpoch(0, 2000, 2));

        assertThat(rover.frames()).extracting(Samples::tow).containsExactly(1000, 1000, 2000, 2000);
    }

    @Test
    void aPositionUnderAnotherIdPassesOnceItIsClearThatNoOtherBaseOwnsIt() {
        world.run(6000, time -> {
            if (time % 1000 == 0) {
                base.send(Samples.rtcmEpoch(1, time, 1));
                base.send(Samples.rtcmPosition(2, HERE));
            }
        });

        assertThat(rover.sent)
                .filteredOn(each -> each.frame().type() == 1005)
                .extracting(World.Sent::time)
                .containsExactly(3000, 4000, 5000);
    }

    @Test
    void aLateRoverGetsTheStationFirstAndThenTheNextWholeEpoch() {
        Frame tile = Samples.sbp(0x5F8, 1, new byte[33]);
        base.send(Samples.rtcm(1033, 1, 9), Samples.rtcmPosition(1, HERE), Samples.rtcm(1230, 1, 4), tile);
        base.send(Samples.rtcmEpoch(1, 1000, 3));
        List<Frame> second = Samples.rtcmEpoch(1, 2000, 3);
        base.send(second.get(0));

        for (World.Client late : List.of(world.rover("base"), world.rover("base/*/1"))) {
            assertThat(late.frames()).extracting(Frame::type).containsExactly(1005, 1033, 1230, 0x5F8);
        }
        World.Client late = world.rover("base");
        base.send(second.subList(1, 3));
        base.send(Samples.rtcmEpoch(1, 3000, 3));
        assertThat(late.observations())
                .extracting(each -> Samples.tow(each.frame()))
                .containsExactly(3000, 3000, 3000);
    }

    @Test
    void theCacheGoesWhenTheBaseMovesOrLeaves() {
        base.send(Samples.rtcmPosition(1, HERE), Samples.rtcm(1033, 1, 9));
        Frame moved = Samples.rtcmPosition(1, Position.ofDegrees(48, 11, 501));
        base.send(moved);
        assertThat(world.rover("base").bytes()).isEqualTo(moved.bytes());

        base.close();
        assertThat(world.rover("base").frames()).isEmpty();
    }

    @Test
    void nothingGoesBackDownTheConnectionItCameBy() {
        base.send(Samples.rtcmPosition(1, HERE));
        World.Client itself = world.rover(World.request("base"), base.id);
        base.send(Samples.rtcmEpoch(1, 1000, 2));

        assertThat(itself.frames()).isEmpty();
    }

    static Stream<byte[]> commands() {
        Frame reset = Samples.sbp(0xB6, 0x42, new byte[4]);
        return Stream.of(
                reset.bytes(),
                Samples.sbp(0xA0, 0x42, "system\0x\0y\0".getBytes(US_ASCII)).bytes(),
                Samples.sbp(0xE0, 0x42, new byte[9]).bytes(),
                Frames.ubx(0x0604, Unpooled.wrappedBuffer(new byte[4])).bytes(),
                Frames.nmea("PUBX,41,1,0007,0003,19200,0").bytes(),
                Samples.wrapInRtcm(reset).bytes(),
                Samples.forward(1, reset.bytes()).bytes());
    }

    @Test
    void noCommandGetsThroughHoweverItIsWrappedOrSplit() {
        base.send(Samples.sbp(0xB6, 0x42, new byte[4]), Samples.wrapInRtcm(Samples.sbp(0xB8, 0x42, new byte[9])));
        assertThat(rover.frames()).isEmpty();

        commands().forEach(command -> {
            for (int cut = 0; cut < command.length; cut++) {
                World each = new World();
                World.Client client = each.rover("base");
                World.Line line = each.source("base");
                Frame head = Samples.forward(1, Arrays.copyOf(command, cut));
                Frame tail = Samples.forward(1, Arrays.copyOfRange(command, cut, command.length));
                line.send(head, cut % 2 == 0 ? tail : Samples.wrapInRtcm(tail), tail);

                byte[] inside = unwrap(client.frames());
                assertThat(Frames.split(inside, Framing.ALL.withOptionalNmeaChecksum()))
                        .as("cut at " + cut)
                        .noneMatch(frame -> Arrays.equals(frame.bytes(), command));
                assertThat(line.intake.commandsRefused()).isPositive();
            }
        });
    }

    @Test
    void wrappedCorrectionsPassAtOnceWhereverTheyAreCut() {
        byte[] stream = Corpus.bytes("captures/rtcm3/trimble-msm4.rtcm3");
        List<Frame> wrappers = new ArrayList<>();
        for (int at = 0; at < stream.length; at += 253) {
            wrappers.add(Samples.forward(9, Arrays.copyOfRange(stream, at, Math.min(stream.length, at + 253))));
        }

        wrappers.forEach(base::send);

        assertThat(rover.bytes()).isEqualTo(Corpus.join(wrappers));
    }

    private static byte[] unwrap(List<Frame> wrappers) {
        ByteBuf inside = Unpooled.wrappedBuffer(new byte[2048]).clear();
        wrappers.forEach(
                frame -> inside.writeBytes(frame.payload().skipBytes(frame.protocol() == Protocol.SBP ? 2 : 9)));
        return Arrays.copyOf(inside.array(), inside.writerIndex());
    }
}
