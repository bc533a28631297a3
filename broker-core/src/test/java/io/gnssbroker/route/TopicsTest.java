package io.gnssbroker.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicsTest {
    private static final List<Topic> TOPICS = List.of(
            Topic.of("base", Samples.sbp(0x4A, 1228)),
            Topic.of("base", Samples.sbp(0x7ABC, 5)),
            Topic.of("cors", Samples.rtcm(1077, 2003, 30)),
            Topic.of("cors", Samples.rtcm(1019, 2003, 61)),
            Topic.of("rover", Frames.nmea("GNGGA,")),
            Topic.of("rover", Frames.nmea("PUBX,00")),
            Topic.of("rover", Frames.ubx(0x0107, Unpooled.EMPTY_BUFFER)),
            Topic.of("phone", Frames.ne(0x0200, Unpooled.EMPTY_BUFFER, true)),
            Topic.of("other", Protocol.RAW, Frame.NONE, Frame.NONE),
            new Topic("rover", Protocol.NAV, "1228", "FIX", Frame.NONE));

    @Test
    void areNamedFromHeaders() {
        assertThat(TOPICS)
                .extracting(Topic::toString)
                .containsExactly(
                        "base/sbp/1228/MSG_OBS",
                        "base/sbp/5/31420",
                        "cors/rtcm3/2003/1077",
                        "cors/rtcm3/-/1019",
                        "rover/nmea/GN/GGA",
                        "rover/nmea/-/PUBX",
                        "rover/ubx/-/NAV-PVT",
                        "phone/ne/-/GNSS_RAW",
                        "other/raw/-/-",
                        "rover/nav/1228/FIX");
    }

    @ParameterizedTest
    @CsvSource({
        "*, 012345678",
        "base, 01",
        "base/, 01",
        "Base, ''",
        "*/SBP/1228, 0",
        "*/*/0x4CC, 0",
        "base/sbp/*/msg_obs, 0",
        "*/sbp/*/74, 0",
        "*/*/*/0x004a, 0",
        "*/sbp/*/0x7ABC, 1",
        "*/rtcm3/-, 3",
        "*/*/*/1077, 2",
        "rover, 456",
        "*/nmea/GN, 4",
        "*/*/*/gga, 4",
        "*/ubx/-/263, 6",
        "*/raw, 8",
        "*/nav, 9",
        "rover/nav/*/fix, 9",
        "*/*/*/FIX, ''"
    })
    void aFilterPicksTheSameWhetherAskedOrRouted(String text, String expected) {
        TopicFilter filter = TopicFilter.parse(text);
        Router<String> router = new Router<>();
        router.add(filter, "client");
        router.add(TopicFilter.parse("elsewhere"), "other");

        for (int i = 0; i < TOPICS.size(); i++) {
            boolean wanted = expected.contains(String.valueOf(i));
            assertThat(filter.matches(TOPICS.get(i))).as("%s", TOPICS.get(i)).isEqualTo(wanted);
            assertThat(router.route(TOPICS.get(i))).isEqualTo(wanted ? List.of("client") : List.of());
        }
        assertThat(TopicFilter.parse(filter.toString())).isEqualTo(filter);
    }

    @ParameterizedTest
    @CsvSource({
        "'', no topic filter",
        "a//b, no topic filter",
        "ba*, no topic filter",
        "a/sbp/1/2/3, no topic filter",
        "base/#, no topic filter",
        "base/rtcm, unknown protocol 'rtcm'",
        "base/sbp/*/MSG_OBSS, no message named",
        "a/nav/*/POS, no message named"
    })
    void aBadFilterIsRefusedWithTheCause(String text, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TopicFilter.parse(text))
                .withMessageContaining(cause);
    }

    @Test
    void aSubscriberWithOverlappingFiltersIsFoundOnceUntilTheLastGoes() {
        Router<String> router = new Router<>();
        List<TopicFilter> filters = new ArrayList<>(List.of(TopicFilter.ALL, TopicFilter.parse("base/sbp")));
        filters.forEach(filter -> router.add(filter, "client"));

        while (!filters.isEmpty()) {
            assertThat(router.route(TOPICS.get(0))).containsExactly("client");
            long version = router.version();
            router.remove(filters.remove(0), "client");
            assertThat(router.version()).isGreaterThan(version);
        }
        assertThat(router.route(TOPICS.get(0))).isEmpty();
    }
}
