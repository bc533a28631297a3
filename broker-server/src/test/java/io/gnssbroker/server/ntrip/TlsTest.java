package io.gnssbroker.server.ntrip;

import static io.gnssbroker.server.ntrip.Talk.HELLO;
import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The certificates are made by OpenSSL, and checked by curl as well as by the broker. */
class TlsTest {
    private static final String EC = "ec -pkeyopt ec_paramgen_curve:P-256";

    @TempDir
    Path folder;

    @Test
    void curlGetsTheTableAndAStreamThatOutlivesARenewal() throws Exception {
        certify("own", EC, "");
        certify("next", "rsa:2048", "");
        try (Log log = new Log();
                Rig rig = Rig.start(tls("own") + """
                        sources: {base: "tcp-listen://:0"}
                        outputs: {roof: "ntrips-listen://:0/ROOF?topics=base"}
                        """)) {
            TcpPeer base = rig.connect("base");
            base.send(HELLO);
            until(() -> rig.link("base").isUp());
            String caster = "https://127.0.0.1:" + rig.port("roof") + "/";
            assertThat(Program.run(folder, curl("own", caster))).startsWith("STR;ROOF;");
            Program rover = rig.own(rig.served("roof", () -> new Program(folder, curl("own", caster + "ROOF"))));

            Files.copy(folder.resolve("next.pem"), folder.resolve("own.pem"), StandardCopyOption.REPLACE_EXISTING);
            until(() -> log.text().contains("keeping the old certificate"));
            Files.copy(folder.resolve("next.key"), folder.resolve("own.key"), StandardCopyOption.REPLACE_EXISTING);
            until(() -> Program.run(folder, curl("next", caster)).contains("ENDSOURCETABLE"));

            base.send(Samples.rtcmEpoch(1, 0, 3));
            rover.expect(Samples.rtcmEpoch(1, 0, 3));
        }
    }

    @Test
    void theHttpPortSpeaksTlsBesidePlainOrAlone() throws Exception {
        certify("own", EC, "");
        try (Rig rig = Rig.start(tls("own"))) {
            String secure = curl("own", "https://127.0.0.1:" + rig.httpPort() + "/healthz");
            assertThat(Program.run(folder, secure)).isEqualTo("ok\n");
            assertThat(rig.get("/metrics").body()).contains("gnss_broker_certificate_expiry_timestamp_seconds");

            rig.reload(tls("own") + "http: https://127.0.0.1:0\n");

            assertThat(Program.run(folder, secure)).isEqualTo("ok\n");
            assertThatThrownBy(() -> rig.get("/healthz")).hasCauseInstanceOf(IOException.class);
        }
    }

    @Test
    void outgoingTlsChecksTheChainAndTheNameAndTakesAPrivateAuthority() throws Exception {
        certify("ca", EC, "");
        certify("own", EC, " -CA ca.pem -CAkey ca.key");
        try (Rig caster = Rig.start(tls("own") + """
                        sources: {uploads: "ntrips-listen://:0/*?password=up"}
                        outputs: {every: "ntrips-listen://:0/*", plain: "ntrip-listen://:0/*"}
                        """);
                // Two names, which fall on two event loops where there are two.
                Rig station = Rig.start("""
                        sources: {base: "tcp-listen://:0"}
                        outputs:
                          a: ntrips://ann:up@127.0.0.1:%1$d/A?ca=%2$s/ca.pem
                          b: ntrips://:up@127.0.0.1:%1$d/B?ca=%2$s/ca.pem
                        """, caster.port("every"), folder)) {
            TcpPeer base = station.connect("base");
            until(() -> {
                base.send(HELLO);
                return List.of("A", "B").stream()
                        .allMatch(name -> caster.broker()
                                .hub()
                                .link(name)
                                .filter(Link::isUp)
                                .isPresent());
            });
            try (Rig field = Rig.start("""
                    sources:
                      good: ntrips://127.0.0.1:%1$d/A?ca=%2$s/ca.pem
                      untrusted: ntrips://127.0.0.1:%1$d/A
                      misnamed: ntrips://localhost:%1$d/A?ca=%2$s/ca.pem
                      plain: ntrips://127.0.0.1:%3$d/A?ca=%2$s/ca.pem
                    outputs: {out: "tcp-listen://:0?topics=*/rtcm3/*/1074"}
                    """, caster.port("every"), folder, caster.port("plain"))) {
                TcpPeer out = field.connect("out");
                until(() -> !field.link("good").connections().isEmpty());
                List<Frame> epoch = Samples.rtcmEpoch(1, 0, 1);
                base.send(epoch);

                out.expect(epoch);
                assertThat(failure(field, "untrusted")).contains("not signed by a trusted authority");
                assertThat(failure(field, "misnamed")).contains("certificate is not valid", "localhost");
                assertThat(failure(field, "plain")).contains("does not speak TLS");
            }
        }
    }

    @Test
    void keysInTheOlderFormsAreReadAndBadFilesExplained() throws Exception {
        certify("ec", EC, "");
        certify("rsa", "rsa:2048", "");
        for (String name : List.of("ec", "rsa")) {
            Program.run(folder, "openssl pkey -traditional -in " + name + ".key -out " + name + ".old");
            assertThat(folder.resolve(name + ".old")).content().containsIgnoringCase(name + " PRIVATE KEY");
            Rig.check(tls(name).replace(".key", ".old"));
        }
        Program.run(folder, "openssl pkey -aes128 -passout pass:word -in ec.key -out ec.locked");

        assertThatThrownBy(() -> Rig.check(tls("ec").replace("ec.key", "rsa.key")))
                .hasMessageContaining("does not belong");
        assertThatThrownBy(() -> Rig.check(tls("ec").replace(".key", ".locked")))
                .hasMessageContaining("passphrase");
        assertThatThrownBy(() -> Rig.check(tls("ec").replace(".pem", ".key")))
                .hasMessageContaining("no PEM certificate");
        assertThatThrownBy(() -> Rig.check(tls("absent"))).hasMessageContaining("no such file");
    }

    private static String failure(Rig rig, String link) {
        until(() -> rig.link(link).findings().current().containsKey("unreachable"));
        return rig.link(link).findings().current().get("unreachable");
    }

    private void certify(String name, String key, String issuer) throws IOException {
        Program.run(
                folder,
                "openssl req -x509 -nodes -days 2 -newkey %s -subj /CN=%2$s -keyout %2$s.key -out %2$s.pem"
                                .formatted(key, name)
                        + " -addext subjectAltName=IP:127.0.0.1" + issuer);
    }

    private String tls(String name) {
        return "tls: {certificate: %1$s.pem, key: %1$s.key}\n".formatted(folder.resolve(name));
    }

    private static String curl(String trusted, String url) {
        return "curl -sN --noproxy * --cacert " + trusted + ".pem -H Ntrip-Version:Ntrip/2.0 " + url;
    }
}
