package io.gnssbroker.relay;

import static io.gnssbroker.relay.World.HERE;
import static io.gnssbroker.relay.World.epoch;
import static io.gnssbroker.relay.World.position;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.testing.Samples;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Failover, the nearest base, and loops. */
class SwitchingTest {
    private static final int FRAMES = 3;

    private World world = new World();
    private final List<Station> stations = new ArrayList<>();

    /** A base on a slow line: an epoch's frames come 100 ms apart. */
    private record Station(World.Line line, Protocol protocol, int sender, Position at, int phase, IntPredicate onAt) {
        void tick(int now) {
            int time = now - phase;
            int tow = time - time % 1000;
            if (time < 0 || !onAt.test(tow)) {
                return;
            }
            if (time % 10_000 == 0) {
                line.send(position(protocol, sender, at));
            }
            if (time % 100 == 0 && time % 1000 < 100 * FRAMES) {
                line.send(epoch(protocol, sender, tow, FRAMES).get(time % 1000 / 100));
            }
        }
    }

    private void add(String name, Protocol protocol, Position at, int phase, IntPredicate onAt) {
        stations.add(new Station(world.source(name), protocol, stations.size() + 1, at, phase, onAt));
    }

    private void run(int millis) {
        world.run(millis, time -> stations.forEach(station -> station.tick(time)));
    }

    @ParameterizedTest
    @EnumSource(names = {"SBP", "RTCM3"})
    void aRoverMovesWithinThreeSecondsAndReturnsAfterTenSteadyOnes(Protocol protocol) {
        World.Client rover = world.rover("a", "b");
        // It is back at 20 s, but misses one more epoch at 25 s. Its epochs start while the other's are under way.
        add("a", protocol, HERE, 100, tow -> tow < 12_000 || (tow >= 20_000 && tow != 25_000));
        add("b", protocol, Position.ofDegrees(48.1, 11, 500), 0, tow -> true);

        run(45_000);

        List<World.Sent> changes = checkWholeAndUnmixed(rover, true);
        assertThat(changes).extracting(each -> each.frame().sender()).containsExactly(1, 2, 1);
        assertThat(changes.get(1).time()).isBetween(12_100, 15_100);
        assertThat(changes.get(2).time()).isBetween(36_100, 37_200);
        assertThat(rover.tally.switches()).isEqualTo(2);
        assertThat(rover.rover.status().base()).isEqualTo("a");
    }

    @Test
    void aNewRoverStartsWithTheFirstBaseThatIsLive() {
        add("a", Protocol.SBP, HERE, 0, tow -> false);
        add("b", Protocol.SBP, HERE, 0, tow -> true);
        run(2000);

        assertThat(world.rover("a", "b", "c").frames())
                .extracting(Frame::sender)
                .containsExactly(2);
    }

    @Test
    void theNearestLiveBaseIsChosenWithHysteresis() {
        add("south", Protocol.RTCM3, Position.ofDegrees(48.0, 11, 500), 0, tow -> true);
        add("north", Protocol.RTCM3, Position.ofDegrees(48.2, 11, 500), 0, tow -> tow < 50_000);
        add("private", Protocol.RTCM3, Position.ofDegrees(48.1, 11, 500), 0, tow -> true);
        add("dead", Protocol.RTCM3, Position.ofDegrees(48.1, 11, 500), 0, tow -> tow == 0);
        World.Client rover = world.rover();
        run(15_000);
        assertThat(rover.frames()).isEmpty();

        assertThat(baseAfterMoving(rover, 48.09)).isEqualTo("south");
        assertThat(baseAfterMoving(rover, 48.103)).isEqualTo("south");
        assertThat(baseAfterMoving(rover, 48.13)).isEqualTo("north");
        assertThat(baseAfterMoving(rover, 48.097)).isEqualTo("north");
        run(53_000 - world.now);
        assertThat(rover.rover.status().base())
                .as("within 3 s of the missed epoch")
                .isEqualTo("south");

        assertThat(baseAfterMoving(rover, 47.0)).isNull();
        assertThat(rover.rover.status().distance()).isCloseTo(111_200, within(200.0));
        int before = rover.sent.size();
        run(5000);
        assertThat(rover.sent).hasSize(before);
        assertThat(baseAfterMoving(rover, 47.9)).isEqualTo("south");
        checkWholeAndUnmixed(rover, true);

        rover.rover.close();
        stations.forEach(station -> world.relay.release(station.line.intake));
        assertThat(world.relay.intakes()).isEmpty();
    }

    private String baseAfterMoving(World.Client rover, double latitude) {
        rover.rover.locate(Position.ofDegrees(latitude, 11, 500));
        run(6000);
        return rover.rover.status().base();
    }

    @Test
    void whatComesBackByAnotherConnectionIsNotSentRoundAgain() {
        World.Line base = world.source("a");
        World.Line back = world.source("a");
        World.Client rover = world.rover("a");
        List<Frame> frames = new ArrayList<>(Samples.rtcmEpoch(1, 1000, 2));
        frames.addAll(List.of(Samples.rtcmPosition(1, HERE), Samples.rtcm(1019, 5, 61), Samples.rtcm(4072, 0, 9)));

        base.send(frames);
        back.send(frames);
        base.close();
        back.send(frames);
        assertThat(rover.frames()).hasSameSizeAs(frames);

        world.source("a").send(frames);
        assertThat(rover.frames()).as("a base that reconnects is no loop").hasSize(2 * frames.size());
    }

    @Test
    void aPreferredSourceThatOnlyBringsBackWhatWasSentIsNeverTaken() {
        World.Client rover = world.rover("other-broker", "base");
        World.Line back = world.source("other-broker");
        add("base", Protocol.SBP, HERE, 0, tow -> tow < 30_000);
        int[] returned = {0};

        world.run(40_000, time -> {
            List<Frame> sent = rover.frames();
            back.send(sent.subList(returned[0], sent.size()));
            returned[0] = sent.size();
            stations.get(0).tick(time);
        });

        assertThat(checkWholeAndUnmixed(rover, true)).hasSize(1);
        assertThat(rover.sent.get(rover.sent.size() - 1).time()).isLessThan(30_000);
    }

    @Test
    void underRandomOutagesStallsAndPacesEveryRoverGetsWholeFreshEpochsOfOneBase() {
        for (int seed = 0; seed < 40; seed++) {
            Random random = new Random(seed);
            world = new World();
            stations.clear();
            Protocol protocol = random.nextBoolean() ? Protocol.SBP : Protocol.RTCM3;
            for (String name : List.of("a", "b", "c")) {
                Set<Integer> missing = new HashSet<>();
                for (int outage = 0; outage < 4; outage++) {
                    int from = 1 + random.nextInt(70);
                    random.ints(random.nextInt(25), from, from + 9).forEach(second -> missing.add(second * 1000));
                }
                add(name, protocol, HERE, 100 * random.nextInt(10), tow -> !missing.contains(tow) && tow < 90_000);
            }
            List<World.Client> rovers = new ArrayList<>();
            for (int second = 0; second < 90; second++) {
                if (second % 15 == 1) {
                    long rate = random.nextBoolean() ? 0 : 300 + random.nextInt(900);
                    rovers.add(world.rover(new Request(
                            World.request("a", "b", "c").bases(), 0, Shape.UNCHANGED, Duration.ofSeconds(2), rate)));
                }
                for (World.Client rover : rovers) {
                    rover.reads = second > 80
                            ? -1
                            : random.nextInt(8) > 0 ? rover.reads : new int[] {-1, -1, 0, 400}[random.nextInt(4)];
                }
                run(10 * random.nextInt(80, 121));
            }
            run(20_000);

            for (World.Client rover : rovers) {
                checkWholeAndUnmixed(rover, false);
                assertThat(rover.rover.isBehind()).as("seed " + seed).isFalse();
                assertThat(rover.observations())
                        .as("seed " + seed)
                        .anyMatch(each -> Samples.tow(each.frame()) > 82_000);
            }
        }
    }

    /** Returns the first observation from each base in turn. */
    private List<World.Sent> checkWholeAndUnmixed(World.Client rover, boolean atOnce) {
        List<World.Sent> changes = new ArrayList<>();
        Set<List<Integer>> epochs = new HashSet<>();
        List<Frame> expected = new ArrayList<>();
        int located = 0;
        for (World.Sent each : rover.sent) {
            Frame frame = each.frame();
            if (Kind.of(frame) == Kind.POSITION) {
                assertThat(expected)
                        .as("a position inside another base's epoch")
                        .allMatch(rest -> rest.sender() == frame.sender());
                located = frame.sender();
                continue;
            }
            int tow = Samples.tow(frame);
            if (expected.isEmpty()) {
                expected.addAll(epoch(frame.protocol(), frame.sender(), tow, FRAMES));
                assertThat(epochs.add(List.of(frame.sender(), tow)))
                        .as("an epoch is sent once")
                        .isTrue();
                assertThat(each.time() - tow - stations.get(frame.sender() - 1).phase)
                        .isBetween(0, atOnce ? 0 : 2000);
                if (changes.isEmpty() || changes.get(changes.size() - 1).frame().sender() != frame.sender()) {
                    changes.add(each);
                }
            }
            assertThat(frame.bytes()).isEqualTo(expected.remove(0).bytes());
            assertThat(frame.sender()).as("the position came first").isEqualTo(located);
        }
        assertThat(expected).isEmpty();
        return changes;
    }
}
