package io.gnssbroker.server.http;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.auth.Credentials;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class GateTest {
    private static final String USERS = """
            sources: {base: "tcp-listen://:0"}
            users: {ann: {password: pw, read: [base]}}
            """;
    private static final String ANN = new Credentials("ann", "pw").toHeader();

    @Test
    void aReboundNameIsRefusedAndNamesThatCannotBeReboundAreNot() throws Exception {
        try (Rig rig = Rig.start("http-hosts: [Base.example.org]")) {
            for (String host : new String[] {
                "127.0.0.1:8080", "[::1]:80", "localhost", "broker:8080", "pi.local.", "base.example.org:443"
            }) {
                assertThat(ask(rig, "GET /api/v1/status", "Host: " + host))
                        .as(host)
                        .contains(" 200 ");
            }
            for (String host : new String[] {"evil.example", "127.0.0.1.evil.example:80", "localhost.evil.example"}) {
                assertThat(ask(rig, "GET /api/v1/status", "Host: " + host, "Origin: http://" + host))
                        .contains(" 403 ", "http-hosts");
                assertThat(ask(rig, "GET /healthz", "Host: " + host)).contains(" 200 ");
            }
        }
    }

    @Test
    void anotherSiteMayLinkToThePortAndNoMore() throws Exception {
        try (Rig rig = Rig.start("http-origins: [https://app.example]")) {
            String foreign = "Sec-Fetch-Site: cross-site";
            assertThat(ask(rig, "POST /api/v1/tickets", "Origin: https://evil.example"))
                    .contains(" 403 ");
            assertThatThrownBy(() -> rig.stream("", "Origin", "null")).hasStackTraceContaining("403");
            assertThat(ask(rig, "GET /metrics", foreign, "Sec-Fetch-Dest: script"))
                    .contains(" 403 ");
            assertThat(ask(rig, "GET /metrics", foreign, "Sec-Fetch-Dest: document"))
                    .contains(" 200 ");
            assertThat(ask(rig, "OPTIONS /api/v1/tickets", foreign, "Origin: https://app.example"))
                    .contains(" 200 ", "allow-origin: https://app.example", "authorization");
        }
    }

    @Test
    void aPageThatOnlyTheWildcardAdmitsCannotUseTheBrowsersLogin() throws Exception {
        try (Rig rig = Rig.start(USERS + "http-origins: ['*', https://app.example]")) {
            assertThatThrownBy(() -> rig.stream("", "Origin", "https://evil.example", "Authorization", ANN))
                    .hasStackTraceContaining("401");
            rig.stream("", "Origin", "https://app.example", "Authorization", ANN);
        }
    }

    @Test
    void aTicketOpensOneWebSocketAndNothingElse() throws Exception {
        try (Rig rig = Rig.start(USERS)) {
            String ticket = ticket(rig);
            assertThat(rig.get("/api/v1/status?ticket=" + ticket).statusCode()).isEqualTo(401);

            var stream = rig.stream("ticket=" + ticket);
            rig.connect("base").send(Samples.rtcm(1005, 1, 19));

            assertThat(stream.next().get("source").asString()).isEqualTo("base");
            assertThatThrownBy(() -> rig.stream("ticket=" + ticket)).hasStackTraceContaining("401");
            String outdated = ticket(rig);
            rig.reload(USERS.replace("pw", "new"));
            assertThatThrownBy(() -> rig.stream("ticket=" + outdated)).hasStackTraceContaining("401");
        }
    }

    @Test
    void aTicketExpires() {
        AtomicLong clock = new AtomicLong();
        Tickets tickets = new Tickets(clock::get);
        try (Access access = new Access(null)) {
            String early = tickets.issue(access.anonymous());
            String late = tickets.issue(access.anonymous());
            clock.set(TimeUnit.SECONDS.toNanos(29));
            assertThat(tickets.redeem(early)).isSameAs(access.anonymous());
            clock.set(TimeUnit.SECONDS.toNanos(31));
            assertThat(tickets.redeem(late)).isNull();
        }
    }

    @Test
    void requestsThatAreTooLongTooSlowOrWrongTooOftenAreRefused() throws Exception {
        try (Rig rig = Rig.start(USERS + "limits: {request-size: 1KiB, message-size: 1KiB, failed-logins: 2}")) {
            assertThat(ask(rig, "GET /healthz", "X: " + "x".repeat(1100))).contains(" 431 ", "request-size");
            assertThat(rig.request("POST", "/api/v1/reload", "x".repeat(1100)).statusCode())
                    .isEqualTo(413);
            for (String status : new String[] {" 401 ", " 401 ", " 429 "}) {
                assertThat(ask(rig, "GET /metrics", "Authorization: " + new Credentials("ann", "no").toHeader()))
                        .contains(status);
            }
            rig.reload("limits: {handshake-time: 100ms}");
            TcpPeer slow = dial(rig);
            slow.send("GET /healthz HT");
            until(slow::hasEnded);
        }
    }

    private static String ticket(Rig rig) {
        return Rig.JSON
                .readTree(rig.request("POST", "/api/v1/tickets", "", "Authorization", ANN)
                        .body())
                .get("ticket")
                .asString();
    }

    private static TcpPeer dial(Rig rig) throws IOException {
        return rig.own(TcpPeer.dial(rig.broker().httpAddress().orElseThrow()).reading());
    }

    private static String ask(Rig rig, String request, String... headers) throws IOException {
        TcpPeer peer = dial(rig);
        peer.send(request + " HTTP/1.1\r\n" + String.join("\r\n", headers) + "\r\n\r\n");
        until(peer::hasEnded);
        return peer.text();
    }
}
