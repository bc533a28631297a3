package io.gnssbroker.relay;

import static io.gnssbroker.relay.World.HERE;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ThinningTest {
    private final World world = new World();
    private final World.Line base = world.source("base");

    private World.Client rover(int intervalMillis, int sender, String... exclude) {
        Shape shape = new Shape(
                null,
                Arrays.stream(exclude).map(TopicFilter::parseExclusion).collect(Collectors.toSet()),
                Duration.ofMillis(intervalMillis),
                sender);
        return world.rover(new Request(World.request("base").bases(), 0, shape, Request.DEFAULT_MAX_AGE, 0));
    }

    @Test
    void theNewLastMessageOfAnEpochSaysThatItIsTheLast() {
        World.Client withoutLast = rover(0, Frame.NONE, "1104");
        World.Client withoutFirst = rover(0, Frame.NONE, "1074");
        World.Client withoutAll = rover(0, Frame.NONE, "1074", "1094", "1104");
        List<Frame> epoch = Samples.rtcmEpoch(1, 1000, 3);

        epoch.forEach(base::send);

        assertThat(withoutLast.bytes()).isEqualTo(Corpus.join(Samples.rtcmEpoch(1, 1000, 2)));
        assertThat(withoutFirst.bytes()).isEqualTo(Corpus.join(epoch.subList(1, 3)));
        assertThat(withoutFirst.tally.epochsSent()).isOne();
        assertThat(withoutAll.frames()).isEmpty();
    }

    @Test
    void legacyGlonassHasItsBitElsewhere() {
        World.Client rover = rover(0, Frame.NONE, "1012");
        World.Client glonass = rover(0, Frame.NONE, "1004");
        base.send(Corpus.frames("captures/rtcm3/legacy-gps-glonass.rtcm3"));

        assertThat(rover.observations())
                .isNotEmpty()
                .allMatch(each -> (each.frame().payload().getByte(6) & 0x02) == 0);
        assertThat(glonass.observations())
                .isNotEmpty()
                .allMatch(each -> (each.frame().payload().getByte(6) & 0x10) == 0);
        assertThat(rover.tally.epochsSent()).isEqualTo(rover.observations().size());
    }

    @Test
    void onlyALinkThatExcludesObservationsHoldsOneBack() {
        World.Client excluding = rover(0, Frame.NONE, "1127");
        World.Client other = rover(0, Frame.NONE, "1019", "*/sbp");

        base.send(Samples.rtcmEpoch(1, 1000, 3).subList(0, 2));

        assertThat(excluding.frames()).hasSize(1);
        assertThat(other.frames()).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource(names = {"SBP", "RTCM3"})
    void anIntervalKeepsWholeEpochsOnItsGridAcrossTheWeeksEnd(Protocol protocol) {
        World.Client rover = rover(1000, Frame.NONE);
        for (int tow = 604_796_400; tow < 604_802_100; tow += 200) {
            base.send(World.epoch(protocol, 1, tow % 604_800_000, 2));
        }

        assertThat(rover.frames())
                .extracting(Samples::tow)
                .containsExactly(
                        604_796_400,
                        604_796_400,
                        604_798_000,
                        604_798_000,
                        604_799_000,
                        604_799_000,
                        0,
                        0,
                        1000,
                        1000,
                        2000,
                        2000);
    }

    @Test
    void anIntervalTreatsEverySystemsClockAlike() {
        World.Client all = world.rover("base");
        World.Client thinned = rover(5000, Frame.NONE);
        base.send(Corpus.frames("captures/rtcm3/trimble-msm4.rtcm3"));

        assertThat(thinned.tally.epochsSent()).isBetween(all.tally.epochsSent() / 5, all.tally.epochsSent() / 5 + 1);
    }

    @Test
    void linksThatThinDifferentlyShareOneConversion() {
        int[] converted = {0};
        base.intake.translateWith(format -> format == null
                ? null
                : (frame, out) -> {
                    converted[0]++;
                    out.accept(frame);
                });
        List<World.Client> rovers = Stream.of(0, 2000, 5000)
                .map(millis -> new Shape("other", Set.of(), Duration.ofMillis(millis), Frame.NONE))
                .map(shape ->
                        world.rover(new Request(World.request("base").bases(), 0, shape, Request.DEFAULT_MAX_AGE, 0)))
                .toList();

        for (int tow = 0; tow < 10_000; tow += 1000) {
            base.send(Samples.rtcmEpoch(1, tow, 1));
        }

        assertThat(rovers).extracting(rover -> rover.frames().size()).containsExactly(10, 5, 2);
        assertThat(converted[0]).isEqualTo(10);
    }

    @Test
    void theSenderIsRewrittenWhereverThereIsOne() {
        base.send(Samples.rtcmPosition(1, HERE));
        World.Client rover = rover(0, 77);
        Frame ephemeris = Samples.rtcm(1019, 1, 61);
        base.send(Samples.msm(1074, 1, 1000, false), ephemeris, Samples.sbpEphemeris(0, 3));

        assertThat(rover.bytes())
                .isEqualTo(Corpus.join(List.of(
                        Samples.rtcmPosition(77, HERE),
                        Samples.msm(1074, 77, 1000, false),
                        ephemeris,
                        Samples.sbpEphemeris(77, 3))));
    }
}
