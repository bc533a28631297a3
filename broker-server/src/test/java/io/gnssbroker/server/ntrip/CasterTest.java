package io.gnssbroker.server.ntrip;

import static io.gnssbroker.server.ntrip.Talk.HELLO;
import static io.gnssbroker.server.ntrip.Talk.ICY;
import static io.gnssbroker.server.ntrip.Talk.V2;
import static io.gnssbroker.server.ntrip.Talk.basic;
import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.geo.Position;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CasterTest {
    static final String ONE_BASE = """
            sources: {base: "ntrip-listen://:0/ROOF?password=up"}
            outputs: {roof: "ntrip-listen://:0/ROOF"}
            """;
    private static final String MANY_BASES = """
            sources: {uploads: "ntrip-listen://:0/*?password=up%s"}
            outputs:
              every: ntrip-listen://:0/*
              near: ntrip-listen://:0/NEAR?corrections=nearest&max-age=60s
            """;

    private static List<Frame> station(int id, double lat) {
        List<Frame> frames = new ArrayList<>(List.of(Samples.rtcmPosition(id, Position.ofDegrees(lat, 11, 500))));
        frames.addAll(Samples.rtcmEpoch(id, 1000, 2));
        frames.addAll(Samples.rtcmEpoch(id, 2000, 2));
        return frames;
    }

    @Test
    void theVersionIsSetByItsHeaderAloneAndNoStreamIsChunked() throws Exception {
        try (Rig rig = Rig.start(ONE_BASE)) {
            Talk talk = new Talk(rig, "roof");
            TcpPeer base = talk.base("ROOF", "base", List.of(HELLO));
            Talk.Answer gpsd = talk.ask("GET /ROOF HTTP/1.1¶Host: x¶¶");
            Talk.Answer xbee = talk.ask("GET /ROOF HTTP/1.1¶¶");
            Talk.Answer microStrain = talk.ask("GET /ROOF HTTP/1.0¶" + V2 + "¶");
            Talk.Answer madeUpLogin = talk.ask("GET /ROOF HTTP/1.1¶" + V2 + basic("anon:password") + "¶");
            List<Frame> epoch = Samples.rtcmEpoch(1, 1000, 3);
            base.send(epoch);

            assertThat(List.of(gpsd.head(), xbee.head())).containsOnly(ICY);
            assertThat(microStrain.head())
                    .startsWith("HTTP/1.1 200 OK\r\n")
                    .contains("Ntrip-Version: Ntrip/2.0", "Server: NTRIP", "Date: ", "gnss/data", "no-cache")
                    .doesNotContain("chunked");
            List.of(gpsd, xbee, microStrain, madeUpLogin)
                    .forEach(rover -> rover.peer().expect(epoch));
            rig.settle();
            assertThat(rig.link("roof").connections())
                    .as("nothing of the handshake stays")
                    .allMatch(rover -> rover.channel().pipeline().toMap().size() == 1);
        }
    }

    @Test
    void aMountpointIsOfflineUntilItsSourceSendsAValidFrame() throws Exception {
        try (Rig rig = Rig.start(ONE_BASE)) {
            Talk talk = new Talk(rig, "roof");
            TcpPeer base = talk.accepted("SOURCE up /ROOF¶¶");
            base.send("noise");

            for (String name : List.of("ROOF", "roof", "OTHER", "../x", "*")) {
                Talk.Answer table = talk.ask("GET /" + name + " HTTP/1.0¶¶");
                assertThat(table.head()).startsWith("SOURCETABLE 200 OK\r\n");
                assertThat(table.body()).isEqualTo("ENDSOURCETABLE\r\n");
                assertThat(talk.ask("GET /" + name + " HTTP/1.1¶" + V2 + "¶").head())
                        .startsWith("HTTP/1.1 404 ");
            }
            talk.feed(base, "base", List.of(HELLO));
            talk.rover("ROOF", "");
        }
    }

    @Test
    void aFileThatWaitsForItsFirstSubscriberIsOnline() throws Exception {
        String capture = "rtk/base-msm7.rtcm3";
        try (Rig rig = Rig.start("""
                sources: {ROOF: "file://%s?speed=max"}
                outputs: {roof: "ntrip-listen://:0/ROOF"}
                """, Corpus.path(capture))) {
            Talk talk = new Talk(rig, "roof");
            until(() -> !talk.record("ROOF").isEmpty());
            talk.rover("ROOF", "").expect(Corpus.bytes(capture));
        }
    }

    @Test
    void anUploadMayBeChunkedOrNotAndRoversStayBetweenUploads() throws Exception {
        try (Rig rig = Rig.start(ONE_BASE)) {
            Talk talk = new Talk(rig, "roof");
            TcpPeer first = talk.base("ROOF", "base", List.of(HELLO));
            TcpPeer rover = talk.rover("ROOF", "");
            first.close();
            String post = "POST /ROOF HTTP/1.1¶" + V2 + basic("anyone:up");
            List<Frame> sent = new ArrayList<>();
            for (int way = 0; way < 3; way++) {
                until(() -> rig.link("base").connections().isEmpty());
                List<Frame> epoch = Samples.rtcmEpoch(1, way * 1000, 3);
                sent.addAll(epoch);
                try (TcpPeer base = talk.accepted(post + (way == 0 ? "" : "Transfer-Encoding: chunked¶") + "¶")) {
                    base.send(way == 1 ? Talk.chunked(Corpus.join(epoch), 100) : Corpus.join(epoch));
                    rover.expect(sent);
                    if (way == 1) {
                        base.send("0\r\n\r\n");
                        until(base::hasEnded);
                    }
                }
            }
        }
    }

    @Test
    void aValidLoginReplacesASilentUploadButNotALiveOne() throws Exception {
        try (Rig rig = Rig.start(ONE_BASE)) {
            Talk talk = new Talk(rig, "roof");
            TcpPeer mute = talk.accepted("SOURCE up /ROOF¶¶");
            TcpPeer live = talk.base("ROOF", "base", List.of(HELLO));
            until(mute::hasEnded);

            assertThat(talk.ask("SOURCE up /ROOF¶¶").head()).isEqualTo("ERROR - Mount Point Taken or Invalid\r\n");
            talk.feed(live, "base", List.of(HELLO));
            assertThat(talk.ask("POST /ROOF HTTP/1.1¶" + V2 + basic("x:up") + "¶")
                            .head())
                    .startsWith("HTTP/1.1 409 ");
            until(() -> rig.link("base").nanosSinceFrame() > TimeUnit.SECONDS.toNanos(5));
            assertThat(talk.ask("SOURCE wrong /ROOF¶¶").head()).isEqualTo("ERROR - Bad Password\r\n");
            assertThat(live.hasEnded()).isFalse();
            talk.base("ROOF", "base", List.of(HELLO));
            until(live::hasEnded);
        }
    }

    @Test
    void theNearestBaseIsChosenByAGgaWhereverItComes() throws Exception {
        try (Rig rig = Rig.start(MANY_BASES, "")) {
            Talk talk = new Talk(rig, "near");
            TcpPeer south = talk.base("SOUTH", "SOUTH", station(1, 48));
            TcpPeer north = talk.base("NORTH", "NORTH", station(2, 48.3));
            String gga = new String(Samples.gga(48.29, 11, 1).bytes(), StandardCharsets.US_ASCII);
            String str2str = "$GNGGA,120000.00,4817.4000000,N,01100.0000000,E,1,00,1.0,452.123,M,47.877,M,0.0,0000";
            int checksum = str2str.substring(1).chars().reduce(0, (a, b) -> a ^ b);
            List<TcpPeer> rovers = List.of(
                    talk.rover("NEAR", V2 + "Ntrip-GGA: " + gga),
                    talk.accepted("GET /NEAR HTTP/1.0¶¶" + gga),
                    talk.accepted("GET /NEAR HTTP/1.0¶User-Agent: no blank line¶" + gga),
                    talk.rover("NEAR", ""),
                    talk.rover("NEAR", ""));
            TcpPeer silent = talk.rover("NEAR", "");
            rovers.get(3).send("Ntrip-GGA: " + gga);
            rovers.get(4).send("%s*%02X\r\n".formatted(str2str, checksum));

            int[] tow = {2000};
            Rig.patiently().pollInterval(Duration.ofMillis(200)).until(() -> {
                tow[0] += 1000;
                south.send(Samples.rtcmEpoch(1, tow[0], 2));
                north.send(Samples.rtcmEpoch(2, tow[0], 2));
                return rovers.stream().allMatch(rover -> rover.frames().size() >= 3);
            });

            for (TcpPeer rover : rovers) {
                assertThat(rover.frames()).allMatch(frame -> frame.sender() == 2);
                assertThat(rover.frames().get(0).type()).isEqualTo(1005);
            }
            assertThat(silent.size()).isZero();
            assertThat(silent.hasEnded()).isFalse();
        }
    }

    @Test
    void aReplayFollowsTheReplyAfterAPause() {
        ReplyFirst handler = new ReplyFirst();
        EmbeddedChannel channel = new EmbeddedChannel(handler);
        channel.freezeTime();
        ByteBuf replay = Unpooled.wrappedBuffer(new byte[] {1});
        ByteBuf reply = Unpooled.wrappedBuffer(new byte[] {2});

        channel.writeAndFlush(replay);
        handler.reply(reply);
        channel.flush();

        assertThat(channel.outboundMessages()).containsExactly(reply);
        channel.advanceTimeBy(ReplyFirst.PAUSE_MILLIS, TimeUnit.MILLISECONDS);
        channel.runScheduledPendingTasks();
        assertThat(channel.outboundMessages()).containsExactly(reply, replay);
        assertThat(channel.pipeline().first()).isNull();
    }

    @Test
    void underTheStarAThousandBasesNeedNoConfigAndEachRoverGetsItsOwn() throws Exception {
        try (Rig rig = Rig.start(MANY_BASES, "")) {
            Talk talk = new Talk(rig, "every");
            List<TcpPeer> bases = new ArrayList<>();
            for (int i = 0; i < 1000; i++) {
                bases.add(rig.own(TcpPeer.dial(talk.caster())));
                bases.get(i).send(Talk.wire("SOURCE up B" + i + "¶¶"));
            }
            for (TcpPeer base : bases) {
                assertThat(Talk.head(base)).isEqualTo(ICY);
                base.send(HELLO);
            }
            until(() -> talk.table()
                            .lines()
                            .filter(line -> line.startsWith("STR;B"))
                            .count()
                    == 1000);
            TcpPeer seven = talk.rover("B7", "");
            TcpPeer eight = talk.rover("B8", "");

            talk.feed(bases.get(8), "B8", station(8, 48));
            talk.feed(bases.get(7), "B7", station(7, 49));

            seven.expect(station(7, 49));
            eight.expect(station(8, 48));
            assertThat(rig.link("every").connections()).noneMatch(rover -> rover.wants("B9"));
            for (String taken : List.of("every", "uploads", "nearest", "..")) {
                assertThat(talk.ask("SOURCE up /" + taken + "¶¶").head()).contains("Taken or Invalid");
            }
        }
    }

    @Test
    void underTheStarCorrectionsAreThoseOfTheMountpointsOwnBase() throws Exception {
        try (Rig rig = Rig.start("""
                sources: {uploads: "ntrip-listen://:0/*?password=up"}
                outputs: {every: "ntrip-listen://:0/*?corrections=*&exclude=1094&max-age=60s"}
                """)) {
            Talk talk = new Talk(rig, "every");
            TcpPeer a = talk.base("A", "A", station(1, 48));
            TcpPeer b = talk.base("B", "B", station(2, 49));
            TcpPeer rover = talk.rover("B", "");

            talk.feed(a, "A", Samples.rtcmEpoch(1, 3000, 2));
            talk.feed(b, "B", Samples.rtcmEpoch(2, 3000, 2));

            rover.expect(List.of(station(2, 49).get(0), Samples.msm(1074, 2, 3000, false)));
        }
    }

    @Test
    void deadUploadsAreRetiredAndTheirRoversWaitForTheName() throws Exception {
        try (Rig rig = Rig.start(MANY_BASES, "&max-sources=1&retire-after=50ms")) {
            Talk talk = new Talk(rig, "every");
            TcpPeer base = talk.base("A", "A", List.of(HELLO));
            TcpPeer rover = talk.rover("A", "");
            assertThat(talk.ask("SOURCE up /B¶¶").body()).contains("max-sources");

            base.close();
            until(() -> rig.broker().hub().link("A").isEmpty());
            TcpPeer again = talk.base("A", "A", station(1, 48));

            rover.expect(station(1, 48));
            rig.reload("");
            until(again::hasEnded);
            assertThat(rig.broker().hub().link("A")).isEmpty();
        }
    }

    @Test
    void aReloadLeavesUnchangedMountpointsTheirClientsAndTheirListener() throws Exception {
        String config = """
                sources: {base: "ntrip-listen://:0/ROOF?password=up"}
                outputs:
                  same: ntrip-listen://:0/SAME?topics=base
                  %s
                """;
        try (Rig rig = Rig.start(config, "old: ntrip-listen://:0/OLD?topics=base")) {
            Talk talk = new Talk(rig, "same");
            TcpPeer base = talk.base("ROOF", "base", List.of(HELLO));
            TcpPeer stays = talk.rover("SAME", "");
            TcpPeer goes = talk.rover("OLD", "");

            rig.reload(config, "new: ntrip-listen://:0/NEW?topics=base");
            TcpPeer comes = talk.rover("NEW", "");
            base.send(station(1, 48));

            stays.expect(station(1, 48));
            comes.expect(station(1, 48));
            until(goes::hasEnded);
            assertThat(talk.table()).contains("STR;NEW;", "STR;SAME;").doesNotContain("OLD");
            rig.reload("");
            assertThatThrownBy(talk::table).isInstanceOf(IOException.class);
        }
    }

    @Test
    void aThousandRequestsThatNeverEndDoNotDisturbAStreamingRover() throws Exception {
        try (Rig rig = Rig.start(ONE_BASE + "limits: {handshake-time: 3s}")) {
            Talk talk = new Talk(rig, "roof");
            TcpPeer base = talk.base("ROOF", "base", List.of(HELLO));
            TcpPeer rover = talk.rover("ROOF", "");
            List<TcpPeer> idlers = new ArrayList<>();
            List<Frame> sent = new ArrayList<>();
            for (int i = 0; i < 1000; i++) {
                idlers.add(rig.own(TcpPeer.dial(talk.caster())));
                idlers.get(i).send("GET /ROOF HTTP/1.0\r\nUser-Agent: x".substring(0, i % 34));
                if (i % 50 == 0) {
                    sent.addAll(Samples.rtcmEpoch(1, i, 3));
                    base.send(Samples.rtcmEpoch(1, i, 3));
                    rover.expect(sent);
                }
            }
            talk.rover("ROOF", "");

            for (TcpPeer idler : idlers) {
                assertThat(Talk.head(idler)).as("closed with no answer").isEmpty();
            }
            sent.add(HELLO);
            base.send(HELLO);
            rover.expect(sent);
        }
    }

    @Test
    void whatIsMalformedTooLongOrPastALimitIsToldSo() throws Exception {
        try (Rig rig = Rig.start(ONE_BASE)) {
            Talk talk = new Talk(rig, "roof");
            for (String request : List.of("\u0016\u0003\u0001", "PUT /ROOF HTTP/1.1¶", "GET /ROOF RTSP/1.0¶")) {
                assertThat(talk.ask(request).head()).startsWith("HTTP/1.0 400 ");
            }
            assertThat(talk.ask("GET /" + "x".repeat(100_000)).body()).contains("limits: request-size");

            rig.reload(ONE_BASE + "limits: {connections-per-address: 1}");
            until(() -> talk.ask("SOURCE up /ROOF¶¶").head().equals(ICY));
            Talk.Answer full = talk.ask("GET /ROOF HTTP/1.1¶" + V2 + "¶");
            assertThat(full.head()).startsWith("HTTP/1.1 503 ");
            assertThat(full.body()).contains("limits: connections-per-address");
        }
    }

    @Test
    void anAddressOutsideAllowGetsNeitherStreamNorTable() throws Exception {
        try (Rig rig = Rig.start("outputs: {roof: 'ntrip-listen://:0/ROOF?allow=192.0.2.0/24'}")) {
            for (String request : List.of("GET /ROOF HTTP/1.0¶¶", "GET / HTTP/1.0¶¶")) {
                assertThat(new Talk(rig, "roof").ask(request).head()).startsWith("HTTP/1.0 403 ");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sources: {a: "ntrip-listen://:0/A"}                                    | anyone could upload
            sources: {a: "ntrip-listen://:0/A?user=x"}                             | add its 'password'
            outputs: {a: "ntrip-listen://:2101"}                                   | MOUNTPOINT
            outputs: {a: "ntrip-listen://:2101/A;B"}                               | MOUNTPOINT
            outputs: {a: "ntrip-listen://:2101/A", b: "ntrip-listen://127.0.0.1/A"} | already has this
            outputs: {a: "ntrips-listen://:0/A"}                                   | top-level key 'tls'
            outputs: {a: "ntrip-listen://:0/*?corrections=nearest"}                | its own base
            outputs: {a: "ntrip-listen://:0/A?table-place=a%0d%0aSTR"}             | one line
            outputs: {a: "ntrip://:2101/A?password=a%0d%0aX:y"}                    | one line
            outputs: {a: "ntrip://:2101/A?corrections=nearest"}                    | name the base
            sources: {a: "ntrip://:2101/A%0d%0aX"}                                 | MOUNTPOINT
            sources: {a: "ntrip://:2101/A?gga=rover"}                              | no source named 'rover'
            sources: {a: "ntrip://:2101/A?gga=91,0,0"}                             | off the map
            sources: {a: "ntrip://:2101/A?ntrip-version=3"}                        | from 1 to 2
            sources: {a: "ntrip://:2101/A?ca=ca.pem"}                              | ntrips://
            """)
    void aBadConfigIsExplained(String yaml, String explanation) {
        assertThatThrownBy(() -> Rig.check(yaml)).hasMessageContaining(explanation);
    }
}
