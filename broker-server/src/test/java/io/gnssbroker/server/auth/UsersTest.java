package io.gnssbroker.server.auth;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.server.testing.WebSocketPeer;
import io.gnssbroker.testing.Samples;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsersTest {
    private static final String SOURCES = """
            sources: {base: "tcp-listen://:0", hidden: "tcp-listen://:0"}
            """;
    private static final String CONFIG = SOURCES + """
            users:
              root: {password-hash: "%s", admin: true}
              reader: {password: pw, read: [base]}
              nobody: {password: pw}
            """.formatted(PasswordHashTest.PINNED);
    private static final String[] ROOT = login("root", PasswordHashTest.PINNED_PASSWORD);

    static String[] login(String user, String password) {
        return new String[] {"Authorization", new Credentials(user, password).toHeader()};
    }

    @Test
    void everyRouteIsTriedWithNoLoginAWrongOneTooFewRightsAndTheRightOnes() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            List<String> routes = rig.broker().routes().all();
            assertThat(routes).contains("POST /api/v1/reload", "GET /stream", "GET /metrics");
            for (String route : routes) {
                String method = route.split(" ", -1)[0];
                String path = route.split(" ", -1)[1].replace("*", "hidden/settings");
                HttpResponse<String> none = rig.request(method, path, "");
                HttpResponse<String> wrong = rig.request(method, path, "", login("root", "wrong"));
                HttpResponse<String> few = rig.request(method, path, "", login("nobody", "pw"));
                HttpResponse<String> right = rig.request(method, path, "", ROOT);

                assertThat(List.of(none.statusCode(), wrong.statusCode()))
                        .as(route)
                        .containsOnly(path.equals("/healthz") ? 200 : 401);
                assertThat(right.statusCode()).as(route).isNotIn(401, 403, 429, 500);
                boolean changesThings = !method.equals("GET") && !path.equals("/api/v1/tickets");
                if (changesThings || path.equals("/stream") || path.contains("hidden")) {
                    assertThat(few.statusCode()).as(route).isIn(403, 404);
                } else if (path.matches("/api/v1/(status|topics|clients)|/metrics|/readyz")) {
                    assertThat(few.body()).as(route).doesNotContain("hidden");
                }
            }
            assertThat(rig.request("POST", "/api/v1/reload", "", login("reader", "pw"))
                            .statusCode())
                    .isEqualTo(403);
            assertThat(rig.request("POST", "/api/v1/reload", "", ROOT).statusCode())
                    .isEqualTo(200);
            assertThat(rig.get("/").headers().firstValue("www-authenticate").orElseThrow())
                    .startsWith("Basic ");
        }
    }

    @Test
    void withNoUsersReadingIsOpenAndNoLoginCanReload() throws Exception {
        try (Rig rig = Rig.start(SOURCES)) {
            assertThat(rig.get("/api/v1/status", ROOT).body()).contains("hidden");
            assertThat(rig.request("POST", "/api/v1/reload", "", ROOT).statusCode())
                    .isEqualTo(403);
        }
    }

    @Test
    void removingTheLastUserLetsNobodyIn() throws Exception {
        try (Rig rig = Rig.start(SOURCES + "users:\n")) {
            assertThat(rig.get("/api/v1/status").statusCode()).isEqualTo(401);
        }
    }

    @Test
    void aUserGetsOnlyWhatTheyMayReadAndAnAdminEverything() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            WebSocketPeer reader = rig.stream("format=raw", login("reader", "pw"));
            WebSocketPeer root = rig.stream("format=raw", ROOT);
            Frame secret = Samples.gga(48, 11, 1);
            Frame shared = Samples.rtcm(1005, 1, 19);

            rig.connect("hidden").send(secret);
            root.expect(List.of(secret));
            rig.connect("base").send(shared);

            root.expect(List.of(secret, shared));
            reader.expect(List.of(shared));
            for (String path : List.of("/api/v1/status", "/api/v1/topics", "/api/v1/clients", "/metrics")) {
                assertThat(rig.get(path, login("reader", "pw")).body())
                        .contains("base")
                        .doesNotContain("hidden");
                assertThat(rig.get(path, ROOT).body()).contains("hidden");
            }
            assertThat(rig.get("/stream?corrections=hidden", login("reader", "pw"))
                            .statusCode())
                    .isEqualTo(403);
        }
    }

    @Test
    void whatAnonymousIsGrantedEveryoneHas() throws Exception {
        try (Rig rig = Rig.start(CONFIG + "  anonymous: {read: [base]}\n")) {
            assertThat(rig.get("/api/v1/status").body()).contains("\"base\"").doesNotContain("hidden");
            assertThat(rig.json("/api/v1/user", login("nobody", "pw"))
                            .get("read")
                            .toString())
                    .isEqualTo("[\"base\"]");
            assertThat(rig.request("POST", "/api/v1/reload", "").statusCode()).isEqualTo(401);
            assertThat(rig.get("/login").statusCode()).isEqualTo(401);
            assertThat(rig.get("/login", ROOT).statusCode()).isEqualTo(303);
        }
    }

    @Test
    void aReloadClosesTheStreamsOfThoseWhoLostSomethingAndNoOthers() throws Exception {
        try (Rig rig = Rig.start(SOURCES + """
                users:
                  anonymous: {read: [base/ubx]}
                  same: {password: pw, read: [base]}
                  gains: {password: pw, read: [base/rtcm3]}
                  loses: {password: pw, read: [base, hidden]}
                  removed: {password: pw, read: [base]}
                  changed: {password: pw, read: [base]}
                """)) {
            Map<String, WebSocketPeer> streams = new TreeMap<>();
            for (String user : List.of("same", "gains", "loses", "removed", "changed")) {
                streams.put(user, rig.stream("format=raw", login(user, "pw")));
            }

            rig.reload(SOURCES + """
                    users:
                      anonymous: {read: [base/ubx]}
                      same: {password: pw, read: [base]}
                      gains: {password: pw, read: ["*"]}
                      loses: {password: pw, read: [base]}
                      changed: {password: new, read: [base]}
                    """);
            until(() -> rig.link("/stream").connections().size() == 2);
            Frame frame = Samples.rtcm(1005, 1, 19);
            rig.connect("base").send(frame);

            streams.remove("same").expect(List.of(frame));
            streams.remove("gains").expect(List.of(frame));
            until(() -> streams.values().stream().allMatch(WebSocketPeer::hasEnded));
            assertThat(streams.values()).allMatch(stream -> stream.size() == 0);
        }
    }

    @Test
    void addingUsersClosesAnonymousStreams() throws Exception {
        try (Rig rig = Rig.start(SOURCES)) {
            WebSocketPeer anonymous = rig.stream("");
            rig.reload(CONFIG);
            until(anonymous::hasEnded);
        }
    }

    @Test
    void pastAConnectionLimitTheAnswerNamesIt() throws Exception {
        try (Rig rig = Rig.start(CONFIG + "limits: {connections-per-user: 1, filters-per-client: 2}\n")) {
            WebSocketPeer first = rig.stream("topic=base", login("reader", "pw"));
            assertThatThrownBy(() -> rig.stream("", login("reader", "pw"))).hasStackTraceContaining("503");
            rig.stream("", ROOT);
            assertThat(rig.get("/stream?topic=a,b,c", ROOT).body()).contains("at most 2 filters");

            for (String limit : List.of("connections", "connections-per-address")) {
                rig.reload(CONFIG + "limits: {" + limit + ": 2}\n");
                HttpResponse<String> refused = rig.get("/healthz");
                assertThat(refused.statusCode()).isEqualTo(503);
                assertThat(refused.body()).contains("limits: " + limit + ")");
                TcpPeer raw = rig.own(TcpPeer.dial(rig.address("base")).reading());
                until(raw::hasEnded);
            }
            first.ping();
            first.close();
            until(() -> rig.get("/healthz").statusCode() == 200);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            users: {a: {read: [x]}}                                  | add a 'password'
            users: {a: {password: hunter2, reed: [x]}}               | 'read'
            users: {a: {password-hash: hunter2}}                     | gnss-broker passwd
            users: {a: {password: ""}}                               | empty
            users: {"a:hunter2": {password: x}}                      | no colon
            users: {a: {password: hunter2, publish: [a/b]}}          | no source's name
            users: {anonymous: {password: hunter2}}                  | takes no password
            limits: {conections: 5}                                  | 'connections'
            limits: {request-size: 1}                                | from 256
            outputs: {o: "tcp-listen://a:hunter2@:0"}                | no way to ask for a user
            sources: {s: "udp-listen://:0?password=hunter2"}         | no way to ask for a user
            """)
    void aBadConfigIsExplainedWithoutItsSecret(String yaml, String explanation) {
        assertThatThrownBy(() -> Rig.check(yaml))
                .hasMessageContaining(explanation)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void anOpenListenerThatCanWriteToAReceiverIsWarnedOfOnce() throws Exception {
        String config = """
                sources:
                  tcp: tcp-listen://0.0.0.0:0
                  udp: udp-listen://0.0.0.0:0
                  local: tcp-listen://127.0.0.1:0
                  guarded: tcp-listen://0.0.0.0:0?allow=127.0.0.1
                  unused: tcp-listen://0.0.0.0:0
                outputs:
                  console: tcp-listen://0.0.0.0:0?control=local
                  caster: ntrip-listen://ann:pw@0.0.0.0:0/A?control=local
                  rovers: tcp-listen://0.0.0.0:0?corrections=tcp,udp/sbp/7,local,guarded
                """;
        try (Log log = new Log();
                Rig rig = Rig.start("")) {
            // Only planned, so that nothing listens beyond loopback.
            rig.write(config);
            Config read = Config.read(Config.Flags.of(rig.configFile()), Map.of());
            List<Link> links =
                    read.links().stream().map(rig.broker().hub()::plan).toList();
            Users none = Users.read(read.top(), Users.NOBODY);
            Exposure exposure = new Exposure();

            exposure.review(links, none);
            exposure.review(links, none);

            assertThat(log.text().lines().filter(line -> line.contains("anyone who can reach")))
                    .map(line -> line.split(":", -1)[0])
                    .containsExactly("WARN tcp", "WARN udp", "WARN console");
        }
    }
}
