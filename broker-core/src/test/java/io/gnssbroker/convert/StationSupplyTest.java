package io.gnssbroker.convert;

import static io.gnssbroker.convert.Streams.msm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StationSupplyTest {
    private static final Position ROOF = Position.ofDegrees(48.1374, 11.5755, 566.3);

    private final StationSupply supply = new StationSupply(ROOF, "ADVNULLANTENNA");
    private final List<Frame> out = new ArrayList<>();

    @Test
    void messagesComeBeforeTheFirstEpochAndEveryFiveSecondsUnderItsId() {
        for (long millis : new long[] {604_797_000, 1000, 2000}) {
            send(msm(1074, millis, true), msm(1094, millis, false));
        }

        assertThat(out)
                .extracting(Frame::type)
                .containsExactly(1005, 1008, 1033, 1074, 1094, 1074, 1094, 1005, 1008, 1033, 1074, 1094);
        assertThat(out).extracting(Frame::sender).containsOnly(7);
        assertThat(Run.read(out.get(0)).getScaled("z")).isCloseTo(ROOF.z(), within(0.0001));
        assertThat(Run.read(out.get(2)).getString("antenna")).isEqualTo("ADVNULLANTENNA");
    }

    @Test
    void sbpGetsItsBasePosition() {
        send(Streams.sbp(1_000_000_000_000L, 0x10, List.of(Streams.sbpSignal(1, 0, 15))));

        assertThat(out).extracting(Frame::type).containsExactly(0x48, 0x4A);
        assertThat(out).extracting(Frame::sender).containsOnly(0x1234);
        assertThat(Run.read(out.get(0)).getDouble("x")).isEqualTo(ROOF.x());
    }

    @Test
    void theStreamsOwnMessagesWinAndItsAntennaNamesTheOneItLacks() {
        send(
                Messages.rtcm3(1006, Map.of()),
                Messages.rtcm3(1033, Map.of("antenna", "TRM59800.00")),
                msm(1074, 0, false));

        assertThat(out).extracting(Frame::type).containsExactly(1006, 1033, 1008, 1074);
        Message supplied = Run.read(out.get(2));
        assertThat(supplied.getString("antenna")).isEqualTo("TRM59800.00");
    }

    @Test
    void aNameThatRtcmCannotCarryIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new StationSupply(null, "A".repeat(32)))
                .withMessageContaining("31");
        assertThatIllegalArgumentException().isThrownBy(() -> new StationSupply(null, "A\nB"));
    }

    private void send(Frame... frames) {
        for (Frame frame : frames) {
            supply.accept(frame, out::add);
        }
    }
}
