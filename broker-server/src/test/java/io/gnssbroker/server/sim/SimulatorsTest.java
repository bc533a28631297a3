package io.gnssbroker.server.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.geo.Position;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.WebSocketPeer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class SimulatorsTest {
    private static final String CONFIG = """
            sources:
              base: {url: "sim://base", position: "10,20,30", silent: %s}
              rover: {url: "sim://rover", position: "10,20,30", corrections: base}
              partial: {url: "sim://rover", corrections: base, exclude: "*/sbp/*/MSG_BASE_POS_ECEF"}
              zero: {url: "sim://rover", corrections: base, sender: 0}
              alone: {url: "sim://rover"}
            """;

    @Test
    void theRoverIsFixedOnlyWhileUsableCorrectionsReachIt() throws Exception {
        try (Rig rig = Rig.start(CONFIG, false)) {
            WebSocketPeer rover = rig.stream("topic=rover/nav/*/FIX");
            WebSocketPeer others = rig.stream("topic=partial/nav/*/FIX,zero/nav/*/FIX,alone/nav/*/FIX");

            JsonNode fix = next(rover, "fixed");
            Position at = Position.ofDegrees(
                    fix.get("lat").asDouble(),
                    fix.get("lon").asDouble(),
                    fix.get("height").asDouble());
            assertThat(at.distanceTo(Position.ofDegrees(10, 20, 30))).isCloseTo(100, within(0.1));
            assertThat(fix.get("speed").asDouble()).isCloseTo(4, within(0.01));
            assertThat(rig.status("rover").get("simulated").asBoolean()).isTrue();

            rig.reload(CONFIG, true);
            assertThat(next(rover, "single").get("correction_age").isNull()).isTrue();
            assertThat(others.messages())
                    .isNotEmpty()
                    .allMatch(each -> each.at("/fields/mode").asString().equals("single"));
        }
    }

    @Test
    void theSkyIsPlausibleAllDayEverywhere() {
        for (int latitude = -80; latitude <= 80; latitude += 20) {
            for (long hour = 0; hour < 24; hour++) {
                assertThat(Constellation.seenFrom(Position.ofDegrees(latitude, 11, 0), hour * 3_600_000))
                        .hasSizeBetween(5, 14)
                        .allMatch(each -> each.range() > 20e6 && each.range() < 26e6 && Math.abs(each.rate()) < 1000);
            }
        }
    }

    private static JsonNode next(WebSocketPeer stream, String mode) {
        return Stream.generate(stream::next)
                .limit(200)
                .map(message -> message.get("fields"))
                .filter(fields -> fields.get("mode").asString().equals(mode))
                .findFirst()
                .orElseThrow();
    }
}
