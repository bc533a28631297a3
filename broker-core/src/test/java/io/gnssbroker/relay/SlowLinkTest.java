package io.gnssbroker.relay;

import static io.gnssbroker.relay.World.HERE;
import static io.gnssbroker.relay.World.epoch;
import static io.gnssbroker.relay.World.position;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SlowLinkTest {
    private final World world = new World();
    private final World.Line base = world.source("base");

    private World.Client paced(long rate) {
        return world.rover(new Request(World.request("base").bases(), 0, Shape.UNCHANGED, Duration.ofSeconds(2), rate));
    }

    @ParameterizedTest
    @EnumSource(names = {"SBP", "RTCM3"})
    void aLinkAtHalfTheRateGetsWholeFreshEpochsAndStaysBusy(Protocol protocol) {
        World.Client rover = paced(600);
        world.run(60_000, time -> {
            if (time % 1000 == 0) {
                base.send(epoch(protocol, 1, time, 5));
            }
            if (time % 10_000 == 0) {
                base.send(position(protocol, 1, HERE));
            }
        });
        assertThat(rover.bytes().length).isBetween(600 * 58, 600 * 61);
        world.pass(5000);

        Map<Integer, List<World.Sent>> epochs = byEpoch(rover);
        epochs.forEach((tow, frames) -> {
            assertThat(frames).hasSize(5);
            assertThat(frames.get(0).time() - tow).isLessThanOrEqualTo(2000);
        });
        assertThat(rover.frames())
                .filteredOn(frame -> Kind.of(frame) == Kind.POSITION)
                .hasSize(6);
        assertThat(rover.tally.epochsSent()).isEqualTo(epochs.size());
        assertThat(rover.tally.epochsDropped()).isEqualTo(60 - epochs.size());
    }

    @Test
    void ephemeridesWaitForRoomButAreNotStarved() {
        World.Client rover = paced(1000);
        for (int satellite = 1; satellite <= 32; satellite++) {
            base.send(Samples.sbpEphemeris(1, satellite));
        }
        world.run(60_000, time -> {
            if (time % 1000 == 0) {
                base.send(Samples.sbpEpoch(1, time, 5));
            }
        });

        assertThat(rover.observations().get(0).time())
                .as("a burst of 4.7 s does not hold up epochs")
                .isLessThan(1500);
        assertThat(rover.frames()).filteredOn(frame -> frame.type() == 0x8A).hasSize(32);
    }

    @Test
    void aStalledRoverFinishesItsEpochAndThenGetsTheStationAndCurrentData() {
        World.Client rover = world.rover("base");
        rover.reads = 0;
        world.run(120_000, time -> {
            if (time % 1000 == 0) {
                Samples.sbpEpoch(1, time, 3).forEach(base::send);
                base.send(Samples.sbpPosition(1, HERE), Samples.sbpEphemeris(1, 7));
            }
        });
        assertThat(rover.frames()).hasSize(1);

        rover.reads = -1;
        world.pass(20);

        assertThat(rover.observations())
                .extracting(each -> Samples.tow(each.frame()))
                .containsExactly(0, 0, 0, 119_000, 119_000, 119_000);
        assertThat(rover.frames().get(3).type()).isEqualTo(Samples.MSG_BASE_POS_ECEF);
        assertThat(rover.frames()).as("nothing has piled up").hasSizeLessThan(12);
        assertThat(rover.rover.isBehind()).isFalse();
    }

    @Test
    void anSsrUnitIsWholeAndIsDroppedOnlyForANewerOne() {
        World.Client rover = paced(500);
        base.send(ssr(0x5E1, 0, 10));
        world.run(60_000, time -> {
            if (time % 5000 == 0) {
                base.send(ssr(0x5DD, time, 50));
            }
        });
        world.pass(60_000);

        Map<List<Integer>, Long> units = rover.frames().stream()
                .collect(Collectors.groupingBy(
                        frame -> List.of(frame.type(), Samples.tow(frame)), Collectors.counting()));
        assertThat(units)
                .containsEntry(List.of(0x5E1, 0), 10L)
                .containsEntry(List.of(0x5DD, 55_000), 50L)
                .hasSizeLessThan(10);
        assertThat(units.values()).containsOnly(10L, 50L);
        assertThat(rover.frames().stream()
                        .filter(frame -> frame.type() == 0x5DD)
                        .map(Samples::tow))
                .isSorted();
    }

    @Test
    void aSignedStreamIsUnchangedOnALineThatKeepsUp() {
        World.Client rover = paced(11_520);
        List<Frame> frames = Corpus.frames("captures/rtcm3/piksi-5hz-msm5-signed.rtcm3");
        for (int i = 0; i < frames.size(); i += 10) {
            base.send(frames.subList(i, i + 10));
            world.pass(200);
        }

        assertThat(rover.bytes()).isEqualTo(Corpus.join(frames));
    }

    @Test
    void oddEpochsNeitherWedgeTheRelayNorAreSentTwice() {
        World.Client rover = world.rover("base");
        List<Frame> last = Samples.sbpEpoch(1, 604_799_000, 3);
        Frame bare = Samples.sbp(Samples.MSG_OBS, 1, new byte[] {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x10});
        base.send(last.get(0), last.get(0), last.get(2), last.get(1), last.get(2));
        base.send(Samples.sbpEpoch(1, 0, 3).subList(0, 2));
        base.send(bare, bare, Samples.sbp(Samples.MSG_OBS, 1));
        base.send(Samples.sbpEpoch(1, 500_000, 2));
        base.send(Samples.sbpEpoch(1, 1000, 2));

        assertThat(rover.frames()).hasSize(3 + 2 + 3 + 2 + 2);
        assertThat(rover.rover.isBehind()).isFalse();
    }

    @Test
    void anRtcmEpochWhoseLastMessageNeverComesEndsWithTheNext() {
        base.send(Samples.msm(1074, 1, 1000, true));
        World.Client rover = world.rover("base");
        base.send(Samples.msm(1094, 1, 1000, true), Samples.msm(1074, 1, 2000, true), Samples.msm(1094, 1, 2000, true));

        assertThat(rover.frames()).extracting(Samples::tow).containsExactly(2000, 2000);
    }

    private static List<Frame> ssr(int type, int time, int satellites) {
        return IntStream.range(0, satellites)
                .mapToObj(satellite -> Samples.sbp(
                        type,
                        0,
                        ByteBuffer.allocate(92)
                                .order(ByteOrder.LITTLE_ENDIAN)
                                .putInt(time)
                                .put(6, (byte) satellite)
                                .array()))
                .toList();
    }

    private static Map<Integer, List<World.Sent>> byEpoch(World.Client rover) {
        return rover.observations().stream().collect(Collectors.groupingBy(each -> Samples.tow(each.frame())));
    }
}
