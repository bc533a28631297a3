package io.gnssbroker.server.ntrip;

import static io.gnssbroker.server.ntrip.Talk.HELLO;
import static io.gnssbroker.server.ntrip.Talk.ICY;
import static io.gnssbroker.server.ntrip.Talk.V2;
import static io.gnssbroker.server.ntrip.Talk.basic;
import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.geo.Position;
import io.gnssbroker.server.auth.Credentials;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Samples;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;

class CasterLoginTest {
    private static final String HASH =
            "$pbkdf2-sha256$i=1000$MDEyMzQ1Njc4OWFiY2RlZg$p3ght4SUuEf8NSXAn8HYJYdJUY2ewMi0jSBZXbi54TY";
    private static final String HASHED = "pä:ss wörd";

    private static final String CONFIG = """
            sources:
              base: ntrip-listen://:0/BASE
              spare: ntrip-listen://:0/SPARE
              own: ntrip-listen://station:own-secret@:0/OWN
              uploads: ntrip-listen://:0/*
            outputs:
              topics: ntrip-listen://:0/TOPICS?topics=base/rtcm3
              relay: ntrip-listen://:0/RELAY?corrections=base
              near: ntrip-listen://:0/NEAR?corrections=nearest
              every: ntrip-listen://:0/*
              private: ntrip-listen://guest:guest-secret@:0/PRIVATE?topics=base
            users:
              feeder: {password: up, publish: [base]}
              station: {password-hash: "%s", publish: [spare, NEW]}
              rover: {password: "rover%%20secret", read: [base]}
              other: {password: other-secret, read: [spare/nmea], publish: [elsewhere]}
              root: {password: root-secret, admin: true}
            """.formatted(HASH);

    /** A request with a place for its login, and a login that is enough. */
    private record Role(String request, String login) {}

    @Test
    void everyRoleIsTriedWithNoLoginAWrongOneTooFewRightsAndTheRightOnes() throws Exception {
        List<Role> roles = List.of(
                new Role("GET /TOPICS", "rover:rover%20secret"),
                new Role("GET /RELAY", "rover:rover%20secret"),
                new Role("GET /NEAR", "rover:rover%20secret"),
                new Role("GET /base", "rover:rover%20secret"),
                new Role("GET /PRIVATE", "guest:guest-secret"),
                new Role("GET /PRIVATE", "rover:rover%20secret"),
                new Role("POST /SPARE", "station:" + HASHED),
                new Role("POST /NEW", "station:" + HASHED),
                new Role("POST /OWN", "station:own-secret"));
        try (Rig rig = Rig.start(CONFIG)) {
            Talk talk = new Talk(rig, "base");
            TcpPeer base = talk.base("BASE", "base", List.of(HELLO));
            for (Role role : roles) {
                boolean upload = role.request.startsWith("POST");
                for (String version : upload ? List.of(V2) : List.of(V2, "")) {
                    talk.feed(base, "base", List.of(HELLO));
                    String start = role.request + " HTTP/1.1¶" + version;
                    String protocol = version.isEmpty() ? "HTTP/1.0 " : "HTTP/1.1 ";
                    String realm =
                            "WWW-Authenticate: Basic realm=\"" + role.request.split(" ", -1)[1] + "\"";

                    for (String login : List.of("", basic(role.login + "x"), basic("nobody:root-secret"))) {
                        assertThat(talk.ask(start + login + "¶").head())
                                .as(start + login)
                                .startsWith(protocol + "401 ")
                                .contains(realm);
                    }
                    assertThat(talk.ask(start + basic("other:other-secret") + "¶")
                                    .head())
                            .as(start)
                            .startsWith(protocol + "403 ");
                    talk.accepted(start + basic(role.login) + "¶");
                    talk.accepted(start + basic("root:root-secret") + "¶");
                }
            }
            for (String[] upload : new String[][] {{"SPARE", HASHED}, {"NEW", HASHED}, {"OWN", "own-secret"}}) {
                for (String password : List.of("", upload[1] + "x", "other-secret")) {
                    assertThat(talk.ask("SOURCE " + password + " /" + upload[0] + "¶¶")
                                    .head())
                            .isEqualTo("ERROR - Bad Password\r\n");
                }
                assertThat(talk.ask("SOURCE " + upload[1] + " " + upload[0] + "¶¶")
                                .head())
                        .isEqualTo(ICY);
            }
            assertThat(talk.record("RELAY"))
                    .as("the table needs no login")
                    .element(15)
                    .isEqualTo("B");
        }
    }

    @Test
    void anonymousMayUseWhatIsGrantedButNoMountpointThatTakesCommands() throws Exception {
        try (Rig rig = Rig.start("""
                sources: {base: "ntrip-listen://:0/BASE"}
                outputs:
                  open: ntrip-listen://:0/OPEN?topics=base
                  console: ntrip-listen://:0/CONSOLE?topics=base&control=base
                users: {anonymous: {read: [base], publish: [base]}, ann: {password: pw}}
                """)) {
            Talk talk = new Talk(rig, "base");
            talk.base("BASE", "base", List.of(HELLO));

            talk.rover("OPEN", "");
            assertThat(talk.ask("GET /CONSOLE HTTP/1.0¶¶").head()).contains(" 401 ");
            assertThat(talk.ask("GET /OPEN HTTP/1.0¶" + basic("ann:typo") + "¶").head())
                    .contains(" 401 ");
            talk.rover("CONSOLE", basic("ann:pw"));
        }
    }

    @Test
    void onlyItsUserAndAdminsSeeHowFarARoverIsFromItsBase() throws Exception {
        try (Rig rig = Rig.start(CONFIG + "  viewer: {password: pw, read: ['*']}\n")) {
            Talk talk = new Talk(rig, "base");
            talk.base("BASE", "base", List.of(Samples.rtcmPosition(1, Position.ofDegrees(48, 11, 500))));
            talk.rover("RELAY", basic("rover:rover%20secret")).send(Samples.gga(48.1, 11, 1));
            String distance = "\"base_distance\":111";

            until(() -> clients(rig, "root", "root-secret").contains(distance));
            assertThat(clients(rig, "rover", "rover%20secret")).contains(distance);
            assertThat(clients(rig, "viewer", "pw")).contains("relay").doesNotContain(distance);
        }
    }

    private static String clients(Rig rig, String user, String password) {
        return rig.get("/api/v1/clients", "Authorization", new Credentials(user, password).toHeader())
                .body();
    }

    @Test
    void aReloadDisconnectsTheRoverAndTheBaseThatLostTheirRight() throws Exception {
        try (Rig rig = Rig.start(CONFIG)) {
            Talk talk = new Talk(rig, "base");
            TcpPeer base = talk.base("BASE", "base", List.of(HELLO));
            TcpPeer spare = talk.accepted("SOURCE " + HASHED + " /SPARE¶¶");
            TcpPeer rover = talk.rover("TOPICS", basic("rover:rover%20secret"));
            TcpPeer guest = talk.rover("PRIVATE", basic("guest:guest-secret"));
            TcpPeer root = talk.rover("TOPICS", basic("root:root-secret"));

            rig.reload(CONFIG.replace("read: [base]", "read: []").replace("[spare, NEW]", "[NEW]"));
            until(() -> rover.hasEnded() && spare.hasEnded());
            base.send(HELLO);

            guest.expect(List.of(HELLO));
            root.expect(List.of(HELLO));
            talk.accepted("SOURCE " + HASHED + " /NEW¶¶");
            assertThat(rig.json("/api/v1/status", "Authorization", new Credentials("root", "root-secret").toHeader())
                            .get("password_hashes")
                            .asInt())
                    .as("a password that stays is not hashed again")
                    .isOne();
        }
    }

    @Test
    void noPasswordReachesALogTheStatusOrAMetric() throws Exception {
        try (Log log = new Log();
                ServerSocket parrot = TcpPeer.listen(0);
                Rig rig = Rig.start(CONFIG.replace(
                        "outputs:",
                        "outputs:\n  push: ntrip://:push-secret@127.0.0.1:" + parrot.getLocalPort()
                                + "/X?topics=base"))) {
            Talk talk = new Talk(rig, "base");
            talk.base("BASE", "base", List.of(HELLO));
            try (TcpPeer echo = new TcpPeer(parrot.accept())) {
                echo.send("cannot parse " + Talk.head(echo));
                until(() -> !rig.link("push").findings().current().isEmpty());
            }
            talk.rover("PRIVATE", basic("guest:guest-secret"));
            talk.accepted("SOURCE own-secret /OWN¶¶");
            for (int i = 0; i < 5; i++) {
                talk.ask("GET /RELAY HTTP/1.0¶" + basic("rover:typo-secret") + "¶");
            }
            talk.ask("GET /RELAY HTTP/1.0¶" + basic("root-secret:root") + "¶");
            talk.ask("SOURCE /BASE swapped-secret¶¶");
            talk.ask("SOURCE forgotten-secret¶¶");

            String[] root = {"Authorization", new Credentials("root", "root-secret").toHeader()};
            StringBuilder shown = new StringBuilder(talk.table());
            for (String path : List.of("/api/v1/status", "/api/v1/clients", "/api/v1/user", "/metrics")) {
                shown.append(rig.get(path, root).body());
            }
            assertThat(shown + log.text())
                    .contains("cannot parse SOURCE ... /X", "\"guest\"", "gnss_broker_refusals_total")
                    .doesNotContain("secret", "pbkdf2", root[1].substring(6));
            assertThat(log.text()).containsOnlyOnce("wrong user name or password (user rover)");
        }
    }
}
