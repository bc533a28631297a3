package io.gnssbroker.server.ntrip;

import static io.gnssbroker.server.ntrip.Talk.HELLO;
import static io.gnssbroker.server.ntrip.Talk.basic;
import static io.gnssbroker.server.ntrip.Talk.wire;
import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.geo.Position;
import io.gnssbroker.nav.Fix;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The client and the server, against a caster that the test plays and against another broker. */
class DiallerTest {
    private static final String PULL = """
            sources:
              cors: ntrip://ann:p%%3Aw@127.0.0.1:%d/ROOF?%s
              rover: tcp-listen://:0
            outputs: {out: "tcp-listen://:0?topics=cors"}
            """;

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void oneBrokerUploadsToAndPullsFromAnother(int version) throws Exception {
        List<Frame> capture = Corpus.frames("captures/rtcm3/trimble-msm4.rtcm3");
        try (Rig caster = Rig.start("""
                        sources: {base: "ntrip-listen://:0/ROOF"}
                        outputs: {roof: "ntrip-listen://:0/ROOF"}
                        users: {ann: {password: "p:w", read: [base], publish: [base]}}
                        """);
                Rig station = Rig.start("""
                        sources: {base: "tcp-listen://:0"}
                        outputs: {up: "ntrip://ann:p:w@127.0.0.1:%d/ROOF?ntrip-version=%d"}
                        """, caster.port("roof"), version)) {
            TcpPeer base = station.connect("base");
            until(() -> station.status("up").get("waiting_for_base").asInt() == 1);
            assertThat(caster.link("base").connections()).isEmpty();
            station.served("up", () -> {
                base.send(HELLO);
                return base;
            });
            base.send(HELLO);
            until(() -> caster.link("base").isUp());

            try (Rig field = Rig.start(PULL, caster.port("roof"), "ntrip-version=" + version)) {
                TcpPeer out = field.connect("out");
                until(() -> !field.link("cors").connections().isEmpty());
                base.send(capture);
                out.expect(capture);
            }
            assertThat(caster.link("base").traffic().bytesSkipped()).isZero();
        }
    }

    @Test
    void aRealChunkedStreamLosesNoFrame() throws Exception {
        String capture = "captures/rtcm3/ntrip2-chunked-response.bin";
        byte[] chunks = Corpus.bytes(capture);
        try (ServerSocket listener = TcpPeer.listen(0);
                Rig rig = Rig.start(PULL, listener.getLocalPort(), "");
                TcpPeer caster = new TcpPeer(listener.accept())) {
            TcpPeer out = rig.connect("out");
            assertThat(Talk.head(caster))
                    .startsWith("GET /ROOF HTTP/1.1\r\n")
                    .contains("Host: 127.0.0.1:", wire(Talk.V2), "User-Agent: NTRIP ", wire(basic("ann:p:w")));
            caster.send(wire("HTTP/1.1 200 OK¶Transfer-Encoding: chunked¶¶"));
            caster.send(chunks);

            until(() -> out.frames().size() >= Corpus.table(capture).size());
            assertThat(rig.link("cors").traffic().bytesSkipped()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTP/1.0 401 Unauthorized¶¶                       | login-refused      | 401: wrong password
            ERROR - Bad Password¶                             | login-refused      | ERROR - Bad Password
            SOURCETABLE 200 OK¶¶ENDSOURCETABLE¶               | mountpoint-unknown | mountpoint not in its table
            HTTP/1.1 200 OK¶Content-Type: gnss/sourcetable¶¶  | mountpoint-unknown | mountpoint not in its table
            HTTP/1.1 404 Not Found¶¶                          | mountpoint-unknown | mountpoint not in its table
            HTTP/1.1 409 Conflict¶¶                           | mountpoint-busy    | 409
            ERROR - Mount Point Taken or Invalid¶             | mountpoint-busy    | Taken or Invalid
            HTTP/1.1 200 OK¶Content-Type: text/html¶¶<html>   | unreachable        | web page
            <html>You are banned                              | unreachable        | You are banned
            ''                                                | unreachable        | hung up with no answer
            """)
    void aRefusalIsReportedInTheCastersWords(String reply, String code, String words) throws Exception {
        try (ServerSocket listener = TcpPeer.listen(0);
                Rig rig = Rig.start(PULL, listener.getLocalPort(), "")) {
            try (TcpPeer caster = new TcpPeer(listener.accept())) {
                Talk.head(caster);
                caster.send(wire(reply));
            }
            until(() -> rig.link("cors").findings().current().containsKey(code));
            assertThat(rig.link("cors").findings().current().get(code)).contains(words);
            assertThat(rig.link("cors").traffic().bytesReceived()).isZero();
        }
    }

    /** These all take ten seconds, so they run side by side. */
    @Test
    void theTimersOfAClientAndAServer() throws Exception {
        try (ServerSocket network = TcpPeer.listen(0);
                ServerSocket old = TcpPeer.listen(0);
                ServerSocket community = TcpPeer.listen(0);
                Rig rig = Rig.start("""
                        sources:
                          vrs: ntrip://127.0.0.1:%d/VRS?gga=-3.5,-0.25,100&timeout=1s
                          old: ntrip://127.0.0.1:%d/OLD
                          base: tcp-listen://:0
                        outputs: {up: "ntrip://ann:pw@127.0.0.1:%d/UP?topics=base"}
                        """, network.getLocalPort(), old.getLocalPort(), community.getLocalPort())) {
            long start = System.nanoTime();
            old.accept().close();
            TcpPeer vrs = rig.own(new TcpPeer(network.accept()));
            assertThat(Talk.head(vrs)).contains("Ntrip-GGA: $GPGGA,");
            vrs.send(wire("ICY 200 OK¶"));
            vrs.reading();
            TcpPeer base = rig.connect("base");
            base.send(HELLO);
            TcpPeer upload = rig.own(new TcpPeer(community.accept()));
            assertThat(Talk.head(upload)).startsWith("POST /UP HTTP/1.1").contains("chunked");
            rig.served("up", () -> {
                upload.send(wire("OK¶"));
                return upload.reading();
            });
            base.send(HELLO);
            upload.expect(List.of(HELLO));

            until(() -> vrs.frames().size() == 2);
            assertThat(vrs.text().lines())
                    .allMatch(line -> line.matches("\\$GPGGA,.*,0330.00000,S,00015.00000,W,1,.*"));
            assertThat(vrs.hasEnded())
                    .as("it waits a minute for the first data")
                    .isFalse();
            try (TcpPeer again = new TcpPeer(old.accept())) {
                assertThat(System.nanoTime() - start).isGreaterThan(TimeUnit.SECONDS.toNanos(10));
                assertThat(Talk.head(again)).as("the other version").startsWith("GET /OLD HTTP/1.0\r\n");
            }
            until(upload::hasEnded);
            vrs.send(HELLO);
            until(vrs::hasEnded);
        }
    }

    @Test
    void ggaComesFromANamedSourceAsSoonAsThatHasAFix() throws Exception {
        try (ServerSocket listener = TcpPeer.listen(0);
                Rig rig = Rig.start(PULL, listener.getLocalPort(), "gga=rover&ntrip-version=1");
                TcpPeer caster = new TcpPeer(listener.accept())) {
            assertThat(Talk.head(caster)).startsWith("GET /ROOF HTTP/1.0\r\n").doesNotContain("GGA");
            caster.send(Talk.ICY);
            caster.reading();

            rig.connect("rover").send(Samples.gga(1, 1, 0), Samples.gga(48.5, 9.25, 4));

            until(() -> !caster.frames().isEmpty());
            assertThat(caster.text()).contains(",4830.00000,N,00915.00000,E,4,12,");
        }
    }

    @Test
    void anyPositionReadsBackFromItsGga() {
        Random random = new Random(7);
        for (int i = 0; i < 2000; i++) {
            double lat = i == 0 ? 47.99999999 : random.nextDouble(-89, 89);
            double lon = random.nextDouble(-180, 180);
            String gga = Gga.of(Position.ofDegrees(lat, lon, -50), Instant.ofEpochSecond(i * 61L));
            Fix fix = Fix.ofGga(
                    Frames.split(gga.getBytes(StandardCharsets.US_ASCII)).get(0));

            assertThat(gga).hasSizeLessThanOrEqualTo(82).matches("\\$GPGGA,\\d{6}.00,\\d\\d[0-5]\\d\\..*\r\n");
            assertThat(fix.lat()).isCloseTo(lat, within(1e-6));
            assertThat(fix.lon()).isCloseTo(lon, within(1e-6));
            assertThat(fix.height()).isCloseTo(-50, within(0.01));
        }
    }

    @Test
    void pausesGrowFromTenSecondsToMinutesAndFasterAfterARefusal() {
        assertThat(CasterDialler.backOff(0, false, 0)).isEqualTo(Duration.ofSeconds(10));
        assertThat(CasterDialler.backOff(1, false, 1)).isEqualTo(Duration.ofSeconds(25));
        assertThat(CasterDialler.backOff(0, true, 0)).isEqualTo(Duration.ofSeconds(20));
        assertThat(CasterDialler.backOff(1000, true, 1)).isEqualTo(Duration.ofMinutes(5));
    }
}
