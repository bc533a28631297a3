package io.gnssbroker.server.stream;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.geo.Position;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.server.testing.UdpSocket;
import io.gnssbroker.server.testing.WebSocketPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.Unpooled;
import java.net.http.WebSocketHandshakeException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class StreamsTest {
    private static final byte[] BASELINE =
            HexFormat.of().parseHex("550b02cc0414703dd018cfefffffefe8fffff01800000000050015dc");
    private static final Frame GGA = Samples.gga(48.5, 11.25, 4);

    private UdpSocket udp;
    private Rig rig;
    private TcpPeer rover;

    @BeforeEach
    void start() throws Exception {
        udp = new UdpSocket();
        rig = Rig.start("""
                http-origins: [https://maps.example.org]
                sources:
                  rover: {url: "tcp-listen://:0", unwrap-fwd: true}
                  base: "tcp-listen://:0"
                outputs:
                  lines: {url: "tcp-listen://:0", format: json, topics: [rover, rover/nav/*/FIX], exclude: "*/rtcm3"}
                  datagrams: {url: "udp://127.0.0.1:%d", format: json, payload: true}
                """, udp.port());
        rover = rig.connect("rover");
    }

    @AfterEach
    void stop() throws Exception {
        rig.close();
        udp.close();
    }

    @Test
    void aFrameIsTheSameJsonOnWebSocketTcpAndUdp() throws Exception {
        WebSocketPeer web = rig.stream("");
        TcpPeer lines = rig.connect("lines");
        until(() -> rig.link("datagrams").isUp());
        Instant before = Instant.now();

        rover.send(Samples.rtcm(1230, 1, 4));
        rover.send(BASELINE);

        assertThat(web.next().get("topic").asString()).isEqualTo("rover/rtcm3/1/1230");
        JsonNode message = web.next();
        assertThat(message).isEqualTo(Rig.JSON.readTree("""
                {"topic":"rover/sbp/1228/MSG_BASELINE_ECEF","source":"rover","time":%s,"peer":"127.0.0.1:%d",
                 "protocol":"sbp","sender":1228,"type":523,"name":"MSG_BASELINE_ECEF",
                 "fields":{"tow":416300400,"x":-4145,"y":-5905,"z":6384,"accuracy":0,"n_sats":5,"flags":0}}
                """.formatted(
                        message.get("time"), rover.socket().getLocalPort())));
        assertThat(Instant.parse(message.get("time").asString())).isBetween(before.minusMillis(1), Instant.now());
        until(() -> lines.text().endsWith("\n") && udp.text().lines().count() == 2);
        assertThat(Rig.JSON.readTree(lines.text())).isEqualTo(message);
        assertThat(Rig.JSON
                        .readTree(udp.text().lines().toList().get(1))
                        .get("payload")
                        .binaryValue())
                .isEqualTo(Arrays.copyOfRange(BASELINE, 6, 26));
    }

    @Test
    void aLoneFixIsPublishedButOnlyToFiltersThatNameNav() throws Exception {
        WebSocketPeer everything = rig.stream("topic=rover");
        WebSocketPeer nav = rig.stream("topic=*/nav");

        rover.send(GGA);

        JsonNode fix = nav.next();
        assertThat(fix.get("topic").asString()).isEqualTo("rover/nav/GP/FIX");
        assertThat(fix.at("/fields/mode").asString()).isEqualTo("fixed");
        assertThat(fix.at("/fields/height").asDouble()).isEqualTo(497.0);
        everything.ping();
        assertThat(everything.messages())
                .extracting(each -> each.get("name").asString())
                .containsExactly("GGA");
    }

    @Test
    void aFrameThatSpansWrappersIsPublishedBesideThem() throws Exception {
        WebSocketPeer web = rig.stream("format=raw");
        Frame head = Samples.forward(5, Arrays.copyOf(GGA.bytes(), 30));
        Frame tail = Samples.forward(5, Arrays.copyOfRange(GGA.bytes(), 30, GGA.length()));

        rover.send(head, tail);

        web.expect(List.of(head, tail, GGA));
    }

    @Test
    void settingsReachNoSubscriberBareOrWrapped() throws Exception {
        WebSocketPeer web = rig.stream("format=raw");
        Frame reply = Samples.sbp(0xA5, 5, "ntrip\0password\0hunter2\0".getBytes(StandardCharsets.US_ASCII));

        rover.send(
                reply,
                Samples.wrapInRtcm(reply),
                Samples.forward(5, Arrays.copyOf(reply.bytes(), 25)),
                Samples.forward(5, Arrays.copyOfRange(reply.bytes(), 25, reply.length())),
                GGA);

        web.expect(List.of(GGA));
    }

    @Test
    void subscriptionsChangeWithoutLosingOrRepeatingAFrame() throws Exception {
        WebSocketPeer web = rig.stream("topic=&format=raw");
        web.send("{\"subscribe\":[\"rover/sbp\"]}");
        assertThat(web.next()).isEqualTo(Rig.JSON.readTree("{\"event\":\"subscribed\",\"topics\":[\"rover/sbp\"]}"));

        List<Frame> sent = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            web.send("{\"%s\":[\"*/sbp/0x1\"]}".formatted(i % 2 == 0 ? "subscribe" : "unsubscribe"));
            sent.addAll(Samples.sbpEpoch(1, i, 1));
            rover.send(Samples.sbpEpoch(1, i, 1));
        }
        for (int i = 0; i < 300; i++) {
            assertThat(web.next().get("topics")).hasSize(2 - i % 2);
        }
        web.expect(sent);

        web.send("{\"unsubscribe\":[\"rover/SBP/*\"],\"subscribe\":[\"rover/nmea\"]}");
        web.next();
        rover.send(Samples.sbp(1, 1), GGA);
        sent.add(GGA);
        web.expect(sent);
    }

    @Test
    void aBadRequestIsAnsweredAndChangesNothing() throws Exception {
        WebSocketPeer web = rig.stream("topic=rover");
        for (String request : List.of(
                "nonsense", "[]", "null", "{}", "{\"subscribe\":\"base\"}", "{\"subscribe\":[\"base\",\"a/b\"]}")) {
            web.send(request);
            assertThat(web.next().get("event").asString()).as(request).isEqualTo("error");
        }
        web.send("{\"subscribe\":[]}");

        assertThat(web.next().get("topics").toString()).isEqualTo("[\"rover\"]");
        assertThat(rig.get("/stream?topic=a/b").body()).contains("unknown protocol");
        assertThat(rig.get("/stream?corrections=absent").statusCode()).isEqualTo(404);
        assertThat(rig.get("/stream").statusCode()).isEqualTo(426);
    }

    @Test
    void messagesOfEveryLengthFormArriveWhole() throws Exception {
        WebSocketPeer web = rig.stream("format=raw");
        List<Frame> sent = new ArrayList<>();
        for (int length : new int[] {125, 126, 65_535, 65_536}) {
            sent.add(Frames.ne(0x300, Unpooled.wrappedBuffer(new byte[length - 12]), true));
            rover.send(sent.get(sent.size() - 1));
            web.expect(sent);
        }
    }

    @Test
    void aPageFromAnotherOriginIsRefusedUnlessConfigured() throws Exception {
        rig.stream("", "Origin", "http://127.0.0.1:" + rig.httpPort()).ping();
        rig.stream("", "Origin", "https://maps.example.org").ping();

        assertThatThrownBy(() -> rig.stream("", "Origin", "https://other.example.org"))
                .cause()
                .isInstanceOfSatisfying(
                        WebSocketHandshakeException.class,
                        e -> assertThat(e.getResponse().statusCode()).isEqualTo(403));
    }

    @Test
    void aRoverBehindABrowserGetsCorrectionsFromTheBaseNearestToItsGga() throws Exception {
        WebSocketPeer named = rig.stream("corrections=base");
        WebSocketPeer nearest = rig.stream("corrections=nearest");
        TcpPeer base = rig.connect("base");
        Frame position = Samples.rtcmPosition(1, Position.ofDegrees(48.4, 11.2, 500));
        base.send(GGA, position);
        named.expect(List.of(position));

        nearest.send(new String(GGA.bytes(), StandardCharsets.US_ASCII).strip());
        int[] tow = {0};
        until(() -> {
            base.send(Samples.rtcmEpoch(1, tow[0] += 1000, 1));
            return nearest.frames().size() > 1;
        });

        assertThat(nearest.bytes()).startsWith(Corpus.join(List.of(position)));
    }
}
