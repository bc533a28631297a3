package io.gnssbroker.geo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class PositionTest {
    @Test
    void theAxesHaveTheEllipsoidsRadii() {
        assertThat(Position.ofDegrees(0, 90, 10).distanceTo(new Position(0, 6378147, 0)))
                .isLessThan(1e-6);
        assertThat(Position.ofDegrees(-90, 0, 0).z()).isCloseTo(-6356752.3142, within(1e-4));
    }

    @Test
    void degreesComeBackToWithinATenthOfAMillimetre() {
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            Position at = Position.ofDegrees(
                    random.nextDouble(-90, 90), random.nextDouble(-180, 180), random.nextDouble(-400, 9000));

            assertThat(Position.ofDegrees(at.latitude(), at.longitude(), at.height())
                            .distanceTo(at))
                    .isLessThan(1e-4);
            assertThat(Position.parse(at.toString()).distanceTo(at)).isLessThan(2e-4);
        }
    }

    @Test
    void textThatIsNoPositionIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Position.parse("48,1,11,5,566"))
                .withMessageContaining("LAT,LON,HEIGHT");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Position.parse("4177000,855000,4727000"))
                .withMessageContaining("off the map");
    }
}
