package io.gnssbroker.server.ntrip;

import static io.gnssbroker.server.ntrip.Talk.V2;
import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourcetableTest {
    private static final String BASE = "sources: {base: 'ntrip-listen://:0/UP?password=up'}\n";

    @Test
    void bothVersionsGetTheSameRecordsWithTheKeysFilledIn() throws Exception {
        try (Rig rig = Rig.start(BASE + """
                sourcetable: ["CAS;caster.example;2101;Farm;Farm;0;DEU;48.10,1;11.50;0.0.0.0;0;none"]
                outputs:
                  roof:
                    url: ntrip-listen://:0/ROOF
                    topics: base
                    table-place: Dach; Süd
                    table-country: deu
                    table-position: 48.104,-11.5
                    table-fee: true
                    table-bit-rate: 2400
                  near: ntrip-listen://:0/NEAR?corrections=nearest
                  unlisted: ntrip-listen://:0/UNLISTED?topics=base&table-listed=false
                """)) {
            Talk talk = new Talk(rig, "roof");
            talk.base("UP", "base", List.of(Samples.msm(1074, 1, 0, false)));

            Talk.Answer one = talk.ask("GET / HTTP/1.1¶¶");
            Talk.Answer two = talk.ask("GET /?STR;;;;;;DEU HTTP/1.1¶" + V2 + "¶");

            String length = "Content-Length: " + one.body().getBytes(StandardCharsets.UTF_8).length + "\r\n";
            assertThat(one.head()).startsWith("SOURCETABLE 200 OK\r\n").contains("text/plain", length);
            assertThat(two.head()).startsWith("HTTP/1.1 200 OK\r\n").contains("gnss/sourcetable", length);
            assertThat(List.of(one.body(), two.body())).containsOnly(Talk.wire("""
                    CAS;caster.example;2101;Farm;Farm;0;DEU;48.10,1;11.50;0.0.0.0;0;none¶\
                    STR;NEAR;NEAR;RTCM 3.2;1074;1;GPS;NONE;XXX;0.00;0.00;1;0;gnss-broker;none;N;N;0;none¶\
                    STR;ROOF;Dach";" Süd;RTCM 3.2;1074;1;GPS;NONE;DEU;48.10;-11.50;0;0;gnss-broker;none;N;Y;2400;none¶\
                    ENDSOURCETABLE¶"""));
            talk.rover("UNLISTED", "");
        }
    }

    @Test
    void aClientThatShutsItsSideStillGetsTheTable() throws Exception {
        try (Rig rig = Rig.start(BASE);
                TcpPeer script = TcpPeer.dial(rig.address("base")).reading()) {
            script.send("GET / HTTP/1.0\n\n");
            script.socket().shutdownOutput();
            until(script::hasEnded);
            assertThat(script.text()).endsWith("ENDSOURCETABLE\r\n");
        }
    }

    @Test
    void ratesAreThoseOfTheStream() throws Exception {
        try (Rig rig = Rig.start(BASE + "outputs: {roof: 'ntrip-listen://:0/ROOF?corrections=base&interval=5s'}")) {
            Talk talk = new Talk(rig, "roof");
            TcpPeer base = talk.base("UP", "base", Samples.rtcmEpoch(1, 0, 1));
            int[] tow = {0};

            until(() -> {
                tow[0] += 1000;
                talk.feed(base, "base", Samples.rtcmEpoch(1, tow[0], 1));
                return talk.record("ROOF").get(4).equals("1074(5)");
            });

            assertThat(talk.record("ROOF")).hasSize(19).element(17).isEqualTo(Integer.toString(240 * 8 / 5));
        }
    }

    /** The messages are held against what a rover on the mountpoint really gets. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rtk/base-msm7.rtcm3                     | topics=base                          | RTCM 3.2 | 2 | GPS | 37.77
            rtk/base-legacy.rtcm3                   | corrections=base&convert=rtcm3-msm4  | RTCM 3.2 | 2 | GPS | 37.77
            rtk/base-msm7.rtcm3                     | corrections=base&convert=sbp         | SBP      | 2 | GPS | 37.77
            rtk/base.sbp                            | corrections=base&convert=rtcm3-msm7  | RTCM 3.2 | 2 | GPS | 37.77
            captures/rtcm3/legacy-gps-glonass.rtcm3 | corrections=base&exclude=1012,1020   | RTCM 3.2 | 2 | GPS | 35.87
            captures/rtcm3/legacy-gps-glonass.rtcm3 | topics=base                          | RTCM 3.2 | 2 | GPS+GLO | 35.87
            """)
    void aRecordDescribesWhatItsRoversGet(
            String capture, String keys, String format, String carrier, String systems, String latitude)
            throws Exception {
        List<Frame> all = Corpus.frames(capture);
        List<Frame> frames = all.subList(0, Math.min(all.size(), 400));
        String patient = keys.startsWith("corrections") ? "&max-age=60s" : "";
        try (Rig rig = Rig.start(BASE + "outputs: {roof: 'ntrip-listen://:0/ROOF?" + keys + patient + "'}")) {
            Talk talk = new Talk(rig, "roof");
            TcpPeer base = talk.base("UP", "base", frames.subList(0, 1));
            TcpPeer rover = talk.rover("ROOF", "");
            talk.feed(base, "base", frames.subList(1, frames.size()));

            List<String> record = talk.record("ROOF");

            assertThat(Stream.of(3, 5, 6, 9).map(record::get)).containsExactly(format, carrier, systems, latitude);
            String[] listed = record.get(4).replaceAll("\\([0-9]+\\)", "").split(",", -1);
            Rig.patiently()
                    .untilAsserted(() -> assertThat(rover.frames())
                            .map(frame -> Integer.toString(frame.type()))
                            .containsOnly(listed));
        }
    }

    @Test
    void aRoversPositionIsNotInTheTable() throws Exception {
        try (Rig rig = Rig.start(BASE + "outputs: {every: 'ntrip-listen://:0/*'}")) {
            Talk talk = new Talk(rig, "every");
            talk.base("UP", "base", List.of(Samples.gga(48.5, 11.5, 4), Samples.gga(48.5, 11.5, 4)));

            assertThat(talk.record("base").subList(3, 11))
                    .map(field -> field.replace("(1)", ""))
                    .containsExactly("NMEA", "GGA", "0", "", "NONE", "XXX", "0.00", "0.00");
        }
    }
}
