package io.gnssbroker.server.cluster;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.geo.Position;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Received;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.server.testing.WebSocketPeer;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterTest {
    private static final Position HERE = Position.ofDegrees(48, 11, 500);

    private static final String WITH_BASE = """
            cluster: {url: "%s", name: %s}
            sources: {roof.1: "tcp-listen://:0"}
            outputs: {rovers: "tcp-listen://:0?corrections=roof.1"}
            """;
    private static final String WITHOUT_BASE = """
            cluster: {url: "%s", name: %s}
            outputs:
              rovers: "tcp-listen://:0?corrections=roof.1"
              near: "tcp-listen://:0?corrections=nearest"
            """;

    @TempDir
    Path folder;

    @Test
    void aSourceServesOtherBrokersAndAnyNatsClientButCrossesOnlyWhileWanted() throws Exception {
        try (NatsServer nats = new NatsServer(-1);
                Rig home = Rig.start(WITH_BASE, nats.url(), "home");
                Rig away = Rig.start(WITHOUT_BASE, nats.url(), "away")) {
            TcpPeer link = home.connect("roof.1");
            home.own(new LiveBase(link, 1, HERE));
            until(() -> away.get("/api/v1/topics").body().contains("roof.1/rtcm3/1/1104"));
            assertThat(away.status("roof.1").get("broker").asString()).isEqualTo("home");
            assertThat(away.status("roof.1").get("state").asString()).isEqualTo("up");
            assertThat(metric(home, "cluster_messages_sent_total")).isZero();

            try (TcpPeer stranger = nats.subscribe("gnss.frames.roof~1")) {
                until(() -> stranger.frames().size() > 6);
                link.send(
                        Samples.sbp(0xA5, 1, "ntrip\0password\0hunter2\0".getBytes(StandardCharsets.US_ASCII)),
                        Samples.gga(1, 2, 1));
                until(() -> stranger.text().contains("GPGGA"));
                assertThat(stranger.text()).doesNotContain("hunter2");
            }
            assertThat(metric(away, "cluster_messages_received_total")).isZero();

            TcpPeer nearest = away.connect("near");
            nearest.send(Samples.gga(48.1, 11, 1));
            until(() -> nearest.frames().size() > 9);
            TcpPeer rover = away.connect("rovers");
            WebSocketPeer web = away.stream("topic=roof.1&format=raw");
            until(() -> rover.frames().size() > 9 && web.frames().size() > 9);
            for (TcpPeer late : List.of(nearest, rover)) {
                assertThat(late.bytes())
                        .startsWith(Samples.rtcmPosition(1, HERE).bytes());
                assertWhole(late, 0);
            }
            assertThat(web.frames()).noneMatch(frame -> frame.type() == 1005);
            assertThat(metric(away, "cluster_messages_sent_total"))
                    .as("nothing goes round")
                    .isZero();

            nearest.close();
            rover.close();
            web.close();
            Export export = home.link("roof.1").attachment(Export.class).orElseThrow();
            until(() -> !export.isWanted(Member.millis()));
        }
    }

    @Test
    void roversOutliveANatsServerAndThenTheirBasesBroker() throws Exception {
        List<NatsServer> servers = new ArrayList<>();
        try {
            for (int i = 0; i < 3; i++) {
                servers.add(NatsServer.clustered(servers));
            }
            // Each broker knows one server, and learns of the others from it.
            until(() -> servers.get(0).text().split("Route connection created", -1).length > 2);
            Path config = Files.writeString(
                    folder.resolve("one.yaml"),
                    WITH_BASE.formatted(servers.get(0).url(), "one"));
            try (Product one = Product.ready("run", "--config", config.toString(), "--http", "off");
                    Rig two = Rig.start(WITH_BASE, servers.get(1).url(), "two");
                    Rig three = Rig.start(WITHOUT_BASE, servers.get(2).url(), "three")) {
                List<TcpPeer> rovers = List.of(two.connect("rovers"), three.connect("rovers"));
                two.own(new LiveBase(
                        TcpPeer.dial(new InetSocketAddress(InetAddress.getLoopbackAddress(), one.port("roof.1"))),
                        1,
                        HERE));
                awaitEpochAfter(rovers, 0);

                servers.get(0).close();
                awaitEpochAfter(rovers, LiveBase.now());

                one.close();
                int returned = LiveBase.now();
                two.own(new LiveBase(two.connect("roof.1"), 1, HERE));
                awaitEpochAfter(rovers, returned);

                for (TcpPeer rover : rovers) {
                    assertWhole(rover, returned);
                    assertThat(times(rover).stream()
                                    .filter(time -> time >= returned)
                                    .findFirst()
                                    .orElseThrow())
                            .isLessThan(returned + 5000);
                    assertThat(times(rover)).isSorted();
                }
            }
        } finally {
            servers.forEach(NatsServer::close);
        }
    }

    @Test
    void anUploadIsInEveryCastersTableAndKeepsItsRoversWhenItMoves() throws Exception {
        String config = """
                cluster: {url: "%s", name: %s}
                sources: {bases: "ntrip-listen://:0/*?password=secret"}
                outputs: {rovers: "ntrip-listen://:0/*?corrections=*"}
                """;
        try (NatsServer nats = new NatsServer(-1);
                Rig one = Rig.start(config, nats.url(), "one");
                Rig two = Rig.start(config, nats.url(), "two")) {
            LiveBase first = one.own(new LiveBase(ask(one, "bases", "SOURCE secret /ROOF"), 1, HERE));
            until(() -> {
                TcpPeer table = ask(two, "rovers", "GET / HTTP/1.0");
                until(table::hasEnded);
                return table.text().matches("(?s).*STR;ROOF;.*1074.*;48.00;11.00;.*");
            });
            List<TcpPeer> rovers =
                    List.of(ask(one, "rovers", "GET /ROOF HTTP/1.0"), ask(two, "rovers", "GET /ROOF HTTP/1.0"));
            awaitEpochAfter(rovers, 0);

            first.close();
            int moved = LiveBase.now() + 1;
            two.own(new LiveBase(ask(two, "bases", "SOURCE secret /ROOF"), 1, HERE));

            awaitEpochAfter(rovers, moved);
            assertThat(two.link("ROOF").transport().isStandIn()).isFalse();
            assertThat(one.link("ROOF").isElsewhere()).isTrue();
        }
    }

    private static TcpPeer ask(Rig caster, String link, String request) throws IOException {
        TcpPeer peer = caster.own(TcpPeer.dial(caster.address(link)).reading());
        peer.send(request + "\r\nUser-Agent: NTRIP test\r\n\r\n");
        until(() -> peer.text().contains(" 200 OK"));
        return peer;
    }

    @Test
    void whileNatsIsStalledOrDownLocalRoversGoOnAndNothingStaleFollows() throws Exception {
        try (NatsServer nats = new NatsServer(-1);
                Rig home = Rig.start(WITH_BASE, nats.url(), "home");
                Rig away = Rig.start(WITHOUT_BASE, nats.url(), "away")) {
            home.own(new LiveBase(home.connect("roof.1"), 1, HERE));
            List<TcpPeer> local = List.of(home.connect("rovers"));
            List<TcpPeer> remote = List.of(away.connect("rovers"));
            awaitEpochAfter(remote, 0);

            nats.signal("STOP");
            int stalled = LiveBase.now();
            awaitEpochAfter(local, stalled + 2000);
            int resumed = LiveBase.now();
            nats.signal("CONT");
            awaitEpochAfter(remote, resumed);
            assertThat(times(remote.get(0))).noneMatch(time -> time > stalled && time < resumed - 1300);

            nats.close();
            int killed = LiveBase.now();
            until(() -> home.get("/api/v1/status").body().contains("cluster-unreachable"));
            awaitEpochAfter(local, LiveBase.now() + 1500);
            int restarted = LiveBase.now();
            try (NatsServer again = new NatsServer(nats.port())) {
                awaitEpochAfter(remote, restarted);
                assertThat(times(remote.get(0))).noneMatch(time -> time > killed && time < restarted - 1300);
                until(() -> !home.get("/api/v1/status").body().contains("cluster-unreachable"));
            }
            assertWhole(local.get(0), 0);
        }
    }

    @Test
    void twoLiveSourcesWithOneNameAreAFindingAndAreNeverInterleaved() throws Exception {
        try (NatsServer nats = new NatsServer(-1);
                Rig one = Rig.start(WITH_BASE, nats.url(), "one");
                Rig two = Rig.start(WITH_BASE, nats.url(), "two");
                Rig three = Rig.start(WITHOUT_BASE, nats.url(), "three")) {
            WebSocketPeer web = three.stream("topic=roof.1&format=raw");
            one.own(new LiveBase(one.connect("roof.1"), 1, HERE));
            until(() -> web.size() > 0);
            LiveBase second = two.own(new LiveBase(two.connect("roof.1"), 2, HERE));

            for (Rig rig : List.of(one, two, three)) {
                until(() -> rig.link("roof.1").findings().current().containsKey("duplicate-source"));
            }
            assertThat(web.frames()).allMatch(frame -> frame.sender() == 1);

            second.close();
            until(() -> !three.link("roof.1").findings().current().containsKey("duplicate-source"));
        }
    }

    @Test
    void aLoginAndTlsWorkAndTheServersNameIsChecked() throws Exception {
        Path certificate = folder.resolve("nats.pem");
        Path key = folder.resolve("nats.key");
        assertThat(new ProcessBuilder(
                                Needs.program("openssl"),
                                "req",
                                "-x509",
                                "-newkey",
                                "rsa:2048",
                                "-nodes",
                                "-days",
                                "2",
                                "-subj",
                                "/CN=nats",
                                "-addext",
                                "subjectAltName=DNS:localhost",
                                "-keyout",
                                key.toString(),
                                "-out",
                                certificate.toString())
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor())
                .isZero();
        String config =
                "cluster: {url: 'tls://%s:%d', name: a, ca: %3$s, certificate: %3$s, key: %4$s, user: edge, password: %5$s}";
        try (Log log = new Log();
                NatsServer nats = new NatsServer(
                        -1,
                        "--tlsverify",
                        "--tlscacert",
                        certificate.toString(),
                        "--tlscert",
                        certificate.toString(),
                        "--tlskey",
                        key.toString(),
                        "--user",
                        "edge",
                        "--pass",
                        "hunter2");
                Rig rig = Rig.start(config, "localhost", nats.port(), certificate, key, "hunter3")) {
            until(() -> rig.get("/api/v1/status").body().contains("Authorization Violation"));

            rig.reload(config, "127.0.0.1", nats.port(), certificate, key, "hunter2");
            until(() -> rig.get("/api/v1/status").body().contains("No subject alternative names matching"));

            rig.reload(config, "localhost", nats.port(), certificate, key, "hunter2");
            until(() -> rig.json("/api/v1/status").at("/cluster/connected").asBoolean());
            assertThat(log.text()).doesNotContain("hunter");
        }
    }

    @Test
    void nothingOfNatsIsLoadedWithoutTheKey() throws Exception {
        try (Product broker =
                new Product(List.of("-verbose:class"), "demo", "--http", "127.0.0.1:0").awaitLog("Ctrl-C")) {
            assertThat(broker.text())
                    .contains("io.gnssbroker.server.cluster.Export ")
                    .doesNotContain("io.nats");
        }
    }

    @Test
    void aBadSectionIsRefusedWithoutItsPassword() {
        assertThatThrownBy(() -> Rig.check("cluster: {url: 'http://me:hunter2@host', name: a}"))
                .hasMessageEndingWith("url: expected nats://HOST:PORT or tls://HOST:PORT");
        assertThatThrownBy(() -> Rig.check("cluster: {url: 'nats://host'}")).hasMessageEndingWith("'name' is missing");
    }

    @Test
    void lagIsToldFromClockDriftOverAMonth() {
        Lag lag = new Lag();
        for (long second = 0; second < 2_600_000; second++) {
            assertThat(lag.isStale(second * 1000 - 7_000_000, second * 1000 + second / 5))
                    .isFalse();
        }
        assertThat(lag.isStale(2_600_000_000L - 7_000_000, 2_600_520_000L + 1100))
                .isTrue();
    }

    private static void awaitEpochAfter(List<TcpPeer> rovers, int time) {
        until(() -> rovers.stream()
                .allMatch(rover ->
                        times(rover).stream().filter(each -> each >= time).count() > LiveBase.FRAMES));
    }

    private static List<Integer> times(Received rover) {
        return rover.frames().stream()
                .filter(frame -> frame.type() != 1005)
                .map(Samples::tow)
                .toList();
    }

    /** Checks the epochs from a time on, all but the one that may still be arriving. */
    private static void assertWhole(Received rover, int from) {
        List<Integer> times = times(rover);
        Map<Integer, Long> counts = times.stream()
                .filter(time -> time >= from && !time.equals(times.get(times.size() - 1)))
                .collect(Collectors.groupingBy(time -> time, Collectors.counting()));
        assertThat(counts.values()).isNotEmpty().containsOnly((long) LiveBase.FRAMES);
    }

    private static double metric(Rig rig, String name) {
        Matcher match = Pattern.compile("gnss_broker_" + name + "\\{.*} (.*)")
                .matcher(rig.get("/metrics").body());
        assertThat(match.find()).isTrue();
        return Double.parseDouble(match.group(1));
    }
}
