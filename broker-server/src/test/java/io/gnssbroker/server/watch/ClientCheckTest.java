package io.gnssbroker.server.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frames;
import io.gnssbroker.nav.Fix;
import io.gnssbroker.server.watch.ClientCheck.RoverState;
import io.gnssbroker.server.watch.Shortfall.Flow;
import io.gnssbroker.testing.Samples;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ClientCheckTest {
    private static final Fix FIXED = Fix.ofGga(Samples.gga(48, 11, 4));
    private static final Fix FLOAT = Fix.ofGga(Samples.gga(48, 11, 5));

    private Flow flow = new Flow(0, 0, 0, 0, 0, 0);
    private final ClientCheck check = new ClientCheck(flow);

    @Test
    void aLinkThatDropsIsTooSlowAndBothRatesAreGiven() {
        assertThat(send(20, 1500, 720, 0, 900).get(Code.LINK_TOO_SLOW))
                .contains("needs 1500 bytes a second", "carries 900");
        assertThat(send(9, 800, 800, 0, 900)).isEmpty();
    }

    @Test
    void aSocketWithNoKnownLimitIsMeasured() {
        assertThat(send(20, 1500, 400, 0, 0).get(Code.LINK_TOO_SLOW)).contains("carries 400");
    }

    @Test
    void aGrowingBacklogCountsBeforeAnythingIsDroppedAndAShrinkingOneDoesNot() {
        assertThat(send(10, 1500, 1500, 540, 960)).containsOnlyKeys(Code.LINK_TOO_SLOW);
        assertThat(send(9, 900, 900, -60, 960)).isEmpty();
    }

    @Test
    void oneHiccupIsNoFinding() {
        assertThat(send(2, 1500, 0, 0, 0)).isEmpty();
        assertThat(send(3, 1500, 1500, 0, 0)).isEmpty();
    }

    @Test
    void aRoverWithCorrectionsGetsTimeToFix() {
        RoverState floating = new RoverState(0.5, FLOAT, 9, 800, 50_000);
        assertThat(drive(20, floating)).isEmpty();
        assertThat(drive(8, floating).get(Code.ROVER_NO_FIX)).contains("'float'");
        assertThat(drive(1, new RoverState(0.5, FIXED, 0, 800, 50_000))).isEmpty();
        assertThat(drive(5, floating)).isEmpty();
    }

    @Test
    void aRoverIsNotBlamedWithoutCorrectionsOrWithoutATrueReport() {
        Fix madeUp = Fix.ofGga(Frames.nmea("GNGGA,120000.00,4800.0,N,01100.0,E,1,00,1.0,450.0,M,47.0,M,0.0,0000"));
        assertThat(drive(60, new RoverState(Double.NaN, FLOAT, 0, Double.NaN, 50_000)))
                .isEmpty();
        assertThat(drive(60, new RoverState(20, FLOAT, 0, 800, 50_000))).isEmpty();
        assertThat(drive(60, new RoverState(0.5, FLOAT, 60, 800, 50_000))).isEmpty();
        assertThat(drive(60, new RoverState(0.5, null, 0, 800, 50_000))).isEmpty();
        assertThat(drive(60, new RoverState(0.5, madeUp, 0, 800, 50_000))).isEmpty();
    }

    @Test
    void aFarRoverIsToldOfWithoutGivingItsPlaceAway() {
        assertThat(drive(1, new RoverState(0.5, FIXED, 0, 87_654, 50_000)).get(Code.ROVER_TOO_FAR))
                .contains("more than 50 km")
                .isEqualTo(drive(1, new RoverState(0.5, FIXED, 0, 6_000_000, 50_000))
                        .get(Code.ROVER_TOO_FAR));
        assertThat(drive(1, new RoverState(0.5, FIXED, 0, 49_000, 50_000))).isEmpty();
    }

    private Map<Code, String> drive(int seconds, RoverState rover) {
        return play(seconds, new Flow(0, 500, 500, 0, 0, 0), rover);
    }

    private Map<Code, String> send(int seconds, int offered, int sent, int backlogGrowth, int limit) {
        return play(seconds, new Flow(0, offered, sent, backlogGrowth, offered - sent, limit), null);
    }

    private Map<Code, String> play(int seconds, Flow each, RoverState rover) {
        Map<Code, String> found = new EnumMap<>(Code.class);
        for (int i = 0; i < seconds; i++) {
            flow = new Flow(
                    flow.nanos() + TimeUnit.SECONDS.toNanos(1),
                    flow.offered() + each.offered(),
                    flow.sent() + each.sent(),
                    flow.backlog() + each.backlog(),
                    flow.losses() + each.losses(),
                    each.limit());
            found.clear();
            check.judge(flow, rover, found);
        }
        return found;
    }
}
