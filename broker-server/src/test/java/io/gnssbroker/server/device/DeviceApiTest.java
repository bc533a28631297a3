package io.gnssbroker.server.device;

import static io.gnssbroker.server.device.PiksiTest.failed;
import static io.gnssbroker.server.device.PiksiTest.ok;
import static io.gnssbroker.server.device.SimulatedDevice.ascii;
import static io.gnssbroker.server.device.SimulatedDevice.buffer;
import static io.gnssbroker.server.device.SimulatedDevice.random;
import static io.gnssbroker.server.device.SimulatedDevice.sbp;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.device.SimulatedPiksi.Generation;
import io.gnssbroker.server.device.SimulatedUblox.Model;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Product.Result;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.server.testing.WebSocketPeer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command line and scripts, through a running broker. */
class DeviceApiTest {
    private static final String LINKS = """
            sources:
              base: %s
            outputs:
              stream: tcp-listen://127.0.0.1:0
              console: tcp-listen://127.0.0.1:0?control=base
            """;

    private static final String USERS = """
            users:
              operator: {password: open-sesame, control: [%s]}
              viewer: {password: only-looking, read: ["*"], control: [rover]}
            """;

    private static final String[] OPERATOR = login("operator:open-sesame");
    private static final String[] VIEWER = login("viewer:only-looking");

    @TempDir
    Path folder;

    private Rig rig;

    private static String[] login(String text) {
        return new String[] {"Authorization", "Basic " + Base64.getEncoder().encodeToString(ascii(text))};
    }

    private <T extends SimulatedDevice> T serve(T device) throws IOException {
        rig = Rig.start(LINKS + USERS, device.url() + "?timeout=off", "base");
        rig.own(device);
        Rig.until(() -> !rig.link("base").connections().isEmpty());
        rig.settle();
        return device;
    }

    private SimulatedPiksi piksi() throws IOException {
        return serve(new SimulatedPiksi(folder.resolve("port"), Generation.V5_0));
    }

    @AfterEach
    void stop() throws IOException {
        if (rig != null) {
            rig.close();
        }
    }

    private Result as(String user, String password, String... args) {
        List<String> all = new ArrayList<>(List.of(args));
        all.addAll(List.of("--http", "127.0.0.1:" + rig.httpPort(), "--user", user, "--password", password));
        return SimulatedDevice.device("base", all.toArray(String[]::new));
    }

    private Result run(String... args) {
        return as("operator", "open-sesame", args);
    }

    private String call(int status, String method, String path, String body) {
        HttpResponse<String> response = rig.request(method, "/api/v1/devices/base/" + path, body, OPERATOR);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
        return response.body();
    }

    private WebSocketPeer session() {
        URI uri = URI.create("ws://127.0.0.1:" + rig.httpPort() + "/api/v1/devices/base/session");
        return rig.own(WebSocketPeer.open(uri, OPERATOR));
    }

    @Test
    void aSubscriberLosesNoFrameAndSeesNoSecretMeanwhile() throws Exception {
        try (Log log = new Log()) {
            SimulatedPiksi piksi = piksi();
            piksi.beUnreliable(1);
            TcpPeer subscriber = rig.connect("stream");
            AtomicInteger beats = new AtomicInteger();
            piksi.deafTo = request -> {
                piksi.emit(sbp(
                        0xFFFF, 1228, buffer(4).putInt(beats.getAndIncrement()).array()));
                return false;
            };
            Path local = Files.write(folder.resolve("image"), SimulatedDevice.join(ascii("hunter2"), random(30_000)));

            assertThat(ok(run("settings", "list"))).contains("ntrip.password=hunter2");
            ok(run("settings", "set", "ntrip.password", "hunter2!"));
            ok(run("files", "put", local.toString()));
            ok(run("files", "get", "image", folder.resolve("copy").toString()));
            ok(run("base", "--fixed", "48.1,11.5,500"));
            ok(run("reset", "--yes"));

            assertThat(folder.resolve("copy")).hasSameBinaryContentAs(local);
            Rig.until(() -> piksi.requests.stream().anyMatch(request -> request.startsWith("55b6")));
            Rig.patiently()
                    .untilAsserted(() -> assertThat(subscriber.frames().stream()
                                    .filter(frame -> frame.type() == 0xFFFF)
                                    .map(Frame::payload)
                                    .map(payload -> payload.getIntLE(0)))
                            .containsExactlyElementsOf(
                                    IntStream.range(0, beats.get()).boxed().toList()));
            assertThat(beats).hasValueGreaterThan(240);
            assertThat(subscriber.text()).doesNotContain("hunter2");
            assertThat(log.text())
                    .containsPattern("base: operator at \\S+ through the API sends MSG_RESET")
                    .doesNotContain("hunter2", "open-sesame");
        }
    }

    @Test
    void withoutTheRightNoByteReachesTheDevice() throws Exception {
        SimulatedPiksi piksi = piksi();

        assertThat(failed(as("viewer", "only-looking", "reset", "--yes"))).contains("'control: [base]'");
        assertThat(failed(as("operator", "wrong", "info"))).contains("GNSS_BROKER_PASSWORD");
        assertThat(rig.request("POST", "/api/v1/devices/base/reset", "", VIEWER).statusCode())
                .isEqualTo(403);
        assertThat(rig.request("POST", "/api/v1/devices/base/reset", "").statusCode())
                .isEqualTo(401);
        assertThat(rig.json("/api/v1/devices", VIEWER).get("devices")).isEmpty();
        rig.reload(LINKS, piksi.url() + "?timeout=off");
        assertThat(rig.request("POST", "/api/v1/devices/base/reset", "").statusCode())
                .isEqualTo(403);

        rig.connect("console").send(SimulatedDevice.bytes(PiksiTest.SAVE));
        Rig.until(() -> !piksi.requests.isEmpty());
        assertThat(piksi.requests).containsExactly(PiksiTest.SAVE);
        assertThat(piksi.junk).hasValue(0);
    }

    @Test
    void aSessionIsExclusiveAndEndsWithItsRight() throws Exception {
        SimulatedPiksi piksi = piksi();
        WebSocketPeer holder = session();

        assertThat(failed(run("info"))).contains("base is controlled by operator at");
        assertThat(call(409, "GET", "info", "")).contains("through the API");
        assertThat(rig.json("/api/v1/devices", OPERATOR)
                        .at("/devices/0/controller")
                        .asString())
                .startsWith("operator");
        assertThat(piksi.requests).isEmpty();

        rig.reload(LINKS + USERS, piksi.url() + "?timeout=off", "rover");
        Rig.until(holder::hasEnded);
        Rig.until(() -> rig.status("base", VIEWER).get("controlled").asInt() == 0);
    }

    @Test
    void anUnplugEndsATransferThroughTheBroker() throws Exception {
        SimulatedPiksi piksi = piksi();
        piksi.files.put("a", random(50_000));
        AtomicInteger reads = new AtomicInteger();
        piksi.unplugOn = request -> request.startsWith("55a8") && reads.incrementAndGet() == 60;

        assertThat(failed(run("files", "get", "a", folder.toString()))).contains("the device has gone");

        assertThat(folder).isDirectoryNotContaining(file -> !file.equals(piksi.port));
        assertThat(call(503, "GET", "info", "")).contains("not connected");
    }

    @Test
    void scriptsSpeakJsonToAPiksi() throws Exception {
        SimulatedPiksi piksi = piksi();

        assertThat(call(200, "GET", "info", "")).contains("\"model\":\"Piksi Multi\"");
        call(200, "PUT", "settings", "{\"solution.soln_freq\": 5, \"surveyed_position.broadcast\": true}");
        assertThat(call(200, "GET", "settings?name=solution.soln_freq", ""))
                .isEqualTo("{\"settings\":{\"solution.soln_freq\":\"5\"}}");
        assertThat(call(200, "GET", "settings", "")).contains("\"surveyed_position.broadcast\":\"True\"");
        call(200, "POST", "settings/save", "");
        call(200, "POST", "reset?erase=true", "");

        assertThat(piksi.saved).containsEntry("solution\0soln_freq", "5");
        Rig.until(() -> piksi.requests.contains(PiksiTest.RESET_TO_DEFAULTS));
        assertThat(call(422, "PUT", "settings", "{\"solution.soln_freq\": 7}")).contains("out of range");
        assertThat(call(400, "PUT", "settings", "{\"soln_freq\": 5}")).contains("SECTION.NAME");
        assertThat(call(504, "GET", "config?key=CFG_RATE_MEAS&timeout=50ms", ""))
                .contains("no answer");
        call(405, "GET", "reset", "");
        call(404, "GET", "nothing", "");
        call(426, "GET", "session", "");
    }

    @Test
    void scriptsSpeakJsonToAUblox() throws Exception {
        SimulatedUblox ublox = serve(new SimulatedUblox(folder.resolve("port"), Model.ZED_F9P));

        call(200, "PUT", "config?layer=ram&layer=bbr", "{\"CFG_RATE_MEAS\": 200}");
        assertThat(call(200, "GET", "config?key=CFG_RATE_MEAS", "")).isEqualTo("{\"config\":{\"CFG_RATE_MEAS\":200}}");
        call(200, "POST", "config/save", "");
        assertThat(call(200, "POST", "send", "{\"message\": \"CFG-RATE measRate=500 navRate=1\"}"))
                .contains("accepted");
        assertThat(call(200, "POST", "poll", "{\"message\": \"CFG-RATE\"}")).contains("\"measRate\":500");

        assertThat(ublox.requests).contains(SimulatedDevice.ubxHex(0x068A, "00030000 01002130 c800"));
        call(400, "POST", "send", "{}");
    }

    @Test
    void oneOfSeveralReceiversIsChosenByItsConnection() throws Exception {
        rig = Rig.start(LINKS + USERS, "tcp-listen://127.0.0.1:0", "base");
        TcpPeer first = rig.connect("base");
        TcpPeer second = rig.connect("base");
        String id = rig.json("/api/v1/devices", OPERATOR)
                .at("/devices/0/connections/1/id")
                .asString();

        assertThat(failed(run("send", "PUBX,00"))).contains("several receivers", id + " (127.0.0.1:");
        ok(run("send", "PUBX,00", "--connection", id));

        second.expect(ascii("$PUBX,00*33\r\n"));
        assertThat(first.size()).isZero();
    }
}
