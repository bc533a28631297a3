package io.gnssbroker.server.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Samples;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class StatusTest {
    private static final String CONFIG = """
            sources:
              rx: {url: "tcp-listen://127.0.0.1:0"}
            outputs:
              all: {url: "tcp-listen://127.0.0.1:0"}
              some: {url: "tcp-listen://127.0.0.1:0", topics: [rx/nmea]}
              rovers: {url: "tcp-listen://127.0.0.1:0", corrections: rx/sbp/7}
              near: {url: "tcp-listen://127.0.0.1:0", corrections: nearest}
            """;

    @Test
    void statusTopicsAndMetricsCountTheSameFrames() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            assertThat(rig.status("rx").get("state").asString()).isEqualTo("waiting");
            assertThat(rig.status("rx").get("last_frame_age_seconds").isNull()).isTrue();
            rig.connect("all");
            Frame frame = Samples.sbp(0xFFFF, 7, new byte[4]);
            rig.connect("rx").send(frame, frame, frame);
            Rig.until(() -> rig.status("all").get("frames_sent").asInt() == 3);

            assertThat(rig.status("rx").get("state").asString()).isEqualTo("up");
            assertThat(rig.status("rx").get("bytes_received").asInt()).isEqualTo(36);
            JsonNode topic = rig.json("/api/v1/topics").at("/topics/0");
            assertThat(topic.get("topic").asString()).isEqualTo("rx/sbp/7/MSG_HEARTBEAT");
            assertThat(topic.get("bytes").asInt()).isEqualTo(36);
            assertThat(rig.get("/metrics").body().lines())
                    .contains(
                            "gnss_broker_frames_received_total{link=\"rx\",role=\"source\"} 3.0",
                            "gnss_broker_bytes_sent_total{link=\"all\",role=\"output\"} 36.0");
        }
    }

    @Test
    void theStatusTellsHowLinksAreWired() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            assertThat(List.of("rx", "all", "some", "rovers", "near"))
                    .map(rig::status)
                    .map(link -> link.get("corrections") + " " + link.get("topics"))
                    .containsExactly("[] []", "[] [\"*\"]", "[] [\"rx/nmea\"]", "[\"rx\"] []", "[\"nearest\"] []");
            rig.stream("topic=rx");
            assertThat(rig.json("/api/v1/status").at("/stream/connections").asInt())
                    .isOne();
            assertThat(rig.json("/api/v1/status").get("outputs")).hasSize(4);
        }
    }

    @Test
    void aFindingIsInTheStatusAndTheMetricsUntilItClears() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            rig.link("all").findings().raise("made-up", "Mend it.");
            assertThat(rig.get("/api/v1/status").body())
                    .contains("{\"code\":\"made-up\",\"link\":\"all\",\"message\":\"Mend it.\"}");
            assertThat(rig.get("/metrics").body())
                    .contains("gnss_broker_finding{code=\"made-up\",link=\"all\",role=\"output\"} 1.0");
            rig.link("all").findings().clear("made-up");
            assertThat(rig.get("/api/v1/status").body() + rig.get("/metrics").body())
                    .doesNotContain("made-up");
        }
    }

    @Test
    void itIsAliveAtOnceAndReadyWhenEverySourceDelivers() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            assertThat(rig.get("/healthz").statusCode()).isEqualTo(200);
            assertThat(rig.get("/readyz").statusCode()).isEqualTo(503);
            assertThat(rig.get("/readyz").body()).contains("rx: no valid frames");
            TcpPeer receiver = rig.connect("rx");
            Rig.until(() -> {
                receiver.send(Samples.gga(48, 11, 1));
                return rig.get("/readyz").statusCode() == 200;
            });
        }
    }

    @Test
    void aListenerForUploadsDoesNotKeepItFromBeingReady() throws Exception {
        try (Rig rig = Rig.start("sources: {uploads: {url: \"ntrip-listen://127.0.0.1:0/*\", password: pw}}")) {
            assertThat(rig.status("uploads").get("adds_sources").asBoolean()).isTrue();
            assertThat(rig.get("/readyz").statusCode()).isEqualTo(200);
        }
    }

    @Test
    void clientsAreSearchedAndPaged() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            for (String link : List.of("some", "rx", "all", "rovers")) {
                rig.connect(link);
            }
            rig.stream("topic=rx", "User-Agent", "Tractor/2");

            assertThat(clients(rig, "")).isEqualTo("5: [some, rx, all, rovers, /stream]");
            assertThat(clients(rig, "receiving=true")).isEqualTo("4: [some, all, rovers, /stream]");
            assertThat(clients(rig, "offset=1&limit=2")).isEqualTo("5: [rx, all]");
            assertThat(clients(rig, "offset=9")).isEqualTo("5: []");
            assertThat(clients(rig, "match=tRACT")).isEqualTo("1: [/stream]");
            assertThat(clients(rig, "match=rover")).isEqualTo("1: [rovers]");
            HttpResponse<String> bad = rig.get("/api/v1/clients?limit=-1");
            assertThat(bad.statusCode()).isEqualTo(400);
            assertThat(bad.body()).contains("limit: expected");
        }
    }

    @Test
    void aUserLearnsNothingOfSourcesTheyMayNotReadNorWhereOthersAre() throws Exception {
        try (Rig rig = Rig.start("""
                sources:
                  hidden: {url: "sim://base"}
                  rover: {url: "sim://rover", corrections: hidden}
                users:
                  driver: {password: pw, read: [rover]}
                  reader: {password: pw, read: ["*"]}
                  root: {password: pw, admin: true}
                """)) {
            Rig.until(() -> rig.json("/api/v1/clients?receiving=true", login("root"))
                    .at("/clients/0/base_distance")
                    .isNumber());
            assertThat(rig.get("/api/v1/clients", login("reader")).body())
                    .contains("\"base\":\"hidden\"")
                    .doesNotContain("base_distance");
            for (String route : List.of("/api/v1/status", "/api/v1/clients", "/api/v1/topics", "/metrics")) {
                assertThat(rig.get(route, login("driver")).body())
                        .contains("rover")
                        .doesNotContain("hidden");
                assertThat(rig.get(route, login("reader")).body()).contains("hidden");
            }
        }
    }

    @Test
    void longAnswersAreCompressedForThoseWhoAsk() throws Exception {
        try (Rig rig = Rig.start("")) {
            String plain = rig.get("/api/v1/messages").body();
            assertThat(rig.get("/api/v1/messages", "Accept-Encoding", "gzip;q=0")
                            .body())
                    .isEqualTo(plain);
            HttpResponse<InputStream> response = Rig.HTTP.send(
                    HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + rig.httpPort() + "/api/v1/messages"))
                            .header("Accept-Encoding", "br, gzip;q=0.5")
                            .build(),
                    HttpResponse.BodyHandlers.ofInputStream());
            assertThat(response.headers().firstValue("content-encoding")).hasValue("gzip");
            assertThat(new GZIPInputStream(response.body()))
                    .asString(StandardCharsets.UTF_8)
                    .isEqualTo(plain);
        }
    }

    private static String clients(Rig rig, String query) {
        JsonNode page = rig.json("/api/v1/clients?" + query);
        return page.get("total") + ": " + page.get("clients").findValuesAsString("link");
    }

    private static String[] login(String user) {
        byte[] login = (user + ":pw").getBytes(StandardCharsets.UTF_8);
        return new String[] {"Authorization", "Basic " + Base64.getEncoder().encodeToString(login)};
    }
}
