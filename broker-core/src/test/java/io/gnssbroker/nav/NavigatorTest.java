package io.gnssbroker.nav;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Envelope;
import io.gnssbroker.message.JsonWriter;
import io.gnssbroker.message.Messages;
import io.gnssbroker.nav.Fix.Mode;
import io.gnssbroker.testing.Corpus;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NavigatorTest {
    private static final String GGA = "GPGGA,0927%02d.00,4717.11399,N,00833.91590,E,4,8,1.01,499.6,M,48.0,M,1.5,0";
    private static final String RMC = "GPRMC,0927%02d.00,A,4717.11437,N,00833.91522,E,10.0,77.52,091202,,,A";

    private static <T> List<T> run(Class<T> kind, List<Frame> frames) {
        List<NavMessage> messages = new ArrayList<>();
        Navigator navigator = new Navigator(messages::add);
        frames.forEach(navigator::accept);
        navigator.flush();
        return messages.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    private static List<Frame> sentences(String... texts) {
        return Stream.of(texts).map(Frames::nmea).toList();
    }

    private static List<Frame> only(Protocol protocol, String capture) {
        return Corpus.frames(capture).stream()
                .filter(frame -> frame.protocol() == protocol)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "sbp/piksi-v2-2015-obs45.sbp, 113, 57, FIXED, 2014-04-06",
        "sbp/piksi-v2-2016-obs49.sbp, 114, 23, SINGLE, 2016-06-17",
        "sbp/swift-2021-rover-osr.sbp, 661, 132, FIXED, 2021-03-03",
        "sbp/swift-inertial-48-types.sbp, 160, 32, SBAS, 2023-04-25",
        "ubx/m8t-rawx.ubx, 39, 4, SINGLE, 2018-10-25",
        "ubx/m8p-rover-relposned.ubx, 59, 59, SINGLE, 2021-06-10",
        "nmea/garmin48-v2.nmea, 7, 7, SINGLE, 2001-06-06",
        "nmea/f9p-v4-multignss.nmea, 29, 29, SINGLE, 2019-04-12",
        "mixed/lea4t-2008-ubx-nmea.bin, 242, 242, DGNSS, 2008-05-26",
        "mixed/f9r-nmea-ubx-rtcm.bin, 30, 30, FLOAT, 2025-04-11"
    })
    void realReceiversGiveOneOfEachAnEpoch(String capture, int epochs, int views, Mode mode, String date) {
        List<Frame> frames = Corpus.frames("captures/" + capture);
        List<Fix> fixes = run(Fix.class, frames);

        assertThat(fixes).hasSize(epochs).extracting(Fix::time).doesNotHaveDuplicates();
        assertThat(fixes.get(epochs / 2).mode()).isEqualTo(mode);
        assertThat(fixes.get(epochs / 2).time().toString()).startsWith(date);
        assertThat(run(Sky.class, frames)).hasSize(views);
    }

    @Test
    void oneReceiversUbxAndNmeaSayTheSame() {
        String capture = "captures/mixed/f9r-nmea-ubx-rtcm.bin";
        List<Fix> binary = run(Fix.class, only(Protocol.UBX, capture));
        List<Fix> text = run(Fix.class, only(Protocol.NMEA, capture));
        assertThat(binary).hasSameSizeAs(text).isNotEmpty();
        for (int i = 0; i < binary.size(); i++) {
            assertThat(text.get(i).time()).isEqualTo(binary.get(i).time());
            assertThat(text.get(i).mode()).isEqualTo(binary.get(i).mode());
            assertThat(text.get(i).lat()).isCloseTo(binary.get(i).lat(), within(2e-7));
            assertThat(text.get(i).height()).isCloseTo(binary.get(i).height(), within(0.11));
            assertThat(text.get(i).speed()).isCloseTo(binary.get(i).speed(), within(0.002));
        }

        List<Sky.Satellite> fromUbx =
                run(Sky.class, only(Protocol.UBX, capture)).get(10).satellites();
        List<Sky.Satellite> fromNmea =
                run(Sky.class, only(Protocol.NMEA, capture)).get(10).satellites();
        assertThat(fromNmea)
                .filteredOn(Sky.Satellite::used)
                .hasSizeGreaterThan(20)
                .isSubsetOf(fromUbx);
    }

    @ParameterizedTest
    @CsvSource({
        "MSG_POS_LLH_DEP_A, 0, SINGLE",
        "MSG_POS_LLH_DEP_A, 1, FIXED",
        "MSG_POS_ECEF_DEP_A, 2, FLOAT",
        "MSG_POS_LLH, 0, NONE",
        "MSG_POS_LLH, 1, SINGLE",
        "MSG_POS_LLH, 2, DGNSS",
        "MSG_POS_ECEF, 3, FLOAT",
        "MSG_POS_LLH, 12, FIXED",
        "MSG_POS_LLH_COV, 5, DEAD_RECKONING"
    })
    void eachGenerationOfSbpHasItsOwnModes(String message, int flags, Mode mode) {
        assertThat(run(Fix.class, List.of(Messages.sbp(message, 7, Map.of("tow", 1000, "flags", flags)))))
                .extracting(Fix::mode)
                .containsExactly(mode);
    }

    @Test
    void sbpTimeIsUtcWithOrWithoutTheUtcMessage() {
        List<Frame> frames = Corpus.frames("captures/sbp/piksi-multi-2020-base.sbp");
        List<Fix> with = run(Fix.class, frames);
        List<Fix> without = run(
                Fix.class,
                frames.stream().filter(frame -> frame.type() != 0x0103).toList());

        assertThat(with.get(233).time()).isEqualTo("2020-03-25T03:25:03.100Z");
        assertThat(without).isEqualTo(with);
    }

    @Test
    void sendersAreKeptApartAndTheEchoIsIgnored() {
        List<Frame> frames = new ArrayList<>();
        for (int tow = 1000; tow <= 3000; tow += 1000) {
            for (int sender : new int[] {1, 0, 2}) {
                frames.add(Messages.sbp("MSG_POS_LLH", sender, Map.of("tow", tow + sender, "lat", sender, "flags", 4)));
            }
        }
        assertThat(run(Fix.class, frames))
                .hasSize(6)
                .allMatch(fix -> fix.lat() == Integer.parseInt(fix.sender()) && fix.lat() > 0);
    }

    @Test
    void noEpochIsLostWhenSendersOutnumberTheBound() {
        List<Frame> frames = IntStream.rangeClosed(1, 100)
                .mapToObj(sender -> Messages.sbp("MSG_POS_LLH", sender, Map.of("flags", 1)))
                .toList();
        assertThat(run(Fix.class, frames)).hasSize(100);
    }

    @Test
    void anEpochIsReportedWithItsLastSentenceOnceThePatternIsKnown() {
        List<NavMessage> messages = new ArrayList<>();
        Navigator navigator = new Navigator(messages::add);
        for (int second = 0; second < 4; second++) {
            sentences(GGA.formatted(second), RMC.formatted(second)).forEach(navigator::accept);
        }
        assertThat(messages).hasSize(4);
        navigator.flush();
        assertThat(messages)
                .hasSize(4)
                .last()
                .isEqualTo(new Fix(
                        "GP",
                        Instant.parse("2002-12-09T09:27:03Z"),
                        47.2852331667,
                        8.565265,
                        547.6,
                        Mode.FIXED,
                        8,
                        null,
                        null,
                        5.1444,
                        77.52,
                        1.5));
    }

    @Test
    void theDateRollsOverAtMidnight() {
        List<Fix> fixes = run(
                Fix.class,
                sentences(
                        "GPRMC,235959,A,4717.1,N,00833.9,E,,,311225,,", "GPGGA,000000,4717.1,N,00833.9,E,1,8,,,,,,,"));
        assertThat(fixes)
                .extracting(Fix::time)
                .containsExactly(Instant.parse("2025-12-31T23:59:59Z"), Instant.parse("2026-01-01T00:00:00Z"));
    }

    @Test
    void aReceiverWithNoTimeStillReportsEachEpoch() {
        String rmc = "GPRMC,,V,,,,,,,,,,N";
        String gga = "GPGGA,,,,,,0,00,99.99,,,,,,";
        assertThat(run(Fix.class, sentences(rmc, gga, rmc, gga, rmc, gga)))
                .hasSize(3)
                .allMatch(fix -> fix.mode() == Mode.NONE && fix.lat() == null);
    }

    @Test
    void oneGgaGivesAFix() {
        assertThat(Fix.ofGga(Frames.nmea(GGA.formatted(0))).height()).isEqualTo(547.6);
        assertThat(Fix.ofGga(Frames.nmea("GNGGA,1,9917.1,N,x")).lat()).isNull();
        assertThat(Fix.ofGga(Frames.nmea(RMC.formatted(0)))).isNull();
    }

    @Test
    void oldPiksisCountSatellitesFromZero() {
        Frame state = Messages.sbp(
                "MSG_TRACKING_STATE_DEP_A",
                7,
                Map.of("states", List.of(Map.of("state", 1, "prn", 0, "cn0", 41.5), Map.of("prn", 5, "cn0", -1))));
        assertThat(run(Sky.class, List.of(state)).get(0).satellites())
                .containsExactly(new Sky.Satellite("GPS", 1, null, null, null, List.of(new Sky.Signal("1C", 41.5))));
    }

    @Test
    void jsonHasTheEnvelopeOfAFrame() {
        JsonWriter writer = new JsonWriter();
        Envelope envelope = new Envelope("r/nav/-/SKY", "r", Instant.parse("2026-01-05T10:00:00.123456Z"), null);
        run(Sky.class, sentences("GNGSA,A,3,65,,,,,,,,,,,,1,1,1,2", "GLGSV,1,1,01,65,40,083,46,3"))
                .get(0)
                .writeTo(writer, envelope);
        run(Fix.class, List.of(Messages.sbp("MSG_POS_LLH", 7, Map.of()))).get(0).writeTo(writer.newline(), null);

        assertThat(new String(writer.drain(), StandardCharsets.UTF_8).replace('"', '\''))
                .isEqualTo("""
                {'topic':'r/nav/-/SKY','source':'r','time':'2026-01-05T10:00:00.123456Z','protocol':'nav','sender':null,\
                'type':'SKY','name':'SKY','fields':{'satellites':[{'system':'GLONASS','number':1,'elevation':40.0,\
                'azimuth':83.0,'used':true,'signals':[{'code':'2C','cn0':46.0}]}]}}
                {'protocol':'nav','sender':7,'type':'FIX','name':'FIX','fields':{'time':null,'lat':null,'lon':null,\
                'height':null,'mode':'none','sats':0,'h_acc':null,'v_acc':null,'speed':null,'course':null,\
                'correction_age':null}}""");
    }
}
