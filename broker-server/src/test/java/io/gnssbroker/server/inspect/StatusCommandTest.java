package io.gnssbroker.server.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.testing.Needs;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatusCommandTest {
    @TempDir
    Path folder;

    @Test
    void findingsComeFirstAndThenTheLinks() throws Exception {
        String address;
        try (Rig rig = Rig.start("""
                sources:
                  base: sim://base
                  lost: serial://%s/ttyUSB9
                outputs:
                  out: tcp-listen://:0
                """, folder)) {
            address = "127.0.0.1:" + rig.httpPort();
            Rig.until(() -> rig.link("base").isUp()
                    && !rig.link("lost").findings().current().isEmpty());

            assertThat(Product.run("status", "--http", address).out())
                    .containsSubsequence("! lost: port-missing", "SOURCE", "OUTPUT")
                    .containsPattern("base +up +[1-9][0-9]* +[1-9][0-9]* +0 +sim://base")
                    .containsPattern("lost +down")
                    .containsPattern("out +up +0");
            String json = Product.run("status", "--http", "http://" + address + "/", "--json")
                    .out();
            assertThat(Rig.JSON.readTree(json).at("/findings/0/code").asString())
                    .isEqualTo("port-missing");
            assertFails(Product.run("status", "--http", address + "/elsewhere"), "HTTP status 404");
        }
        assertFails(Product.run("status", "--http", address), "no answer from a broker at http://" + address);
    }

    @Test
    void itLogsInOverHttpsAndSaysWhatIsLacking() throws Exception {
        String makeCertificate = Needs.program("openssl")
                + " req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker"
                + " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";
        Process openssl = new ProcessBuilder(makeCertificate.split(" ", -1))
                .directory(folder.toFile())
                .start();
        assertThat(openssl.waitFor()).isZero();
        try (Rig rig = Rig.start("""
                http: https://127.0.0.1:0
                tls: {certificate: %1$s/cert.pem, key: %1$s/key.pem}
                users:
                  ops: {password: open-sesame, admin: true}
                sources:
                  base: sim://base
                """, folder)) {
            String http = "--http=https://127.0.0.1:" + rig.httpPort();
            String ca = "--ca-file=" + folder + "/cert.pem";

            assertFails(Product.run("status", http), "--ca-file");
            assertFails(Product.run("status", http, ca), "wants a login");
            assertFails(Product.run("status", http.replace("//", "//ops:shut-sesame@"), ca), "refused the login");
            assertThat(Product.run("status", http, ca, "--user=ops", "--password=open-sesame")
                            .out())
                    .contains("No findings.", "sim://base");
        }
    }

    @Test
    void aBadAddressIsBadUsageAndIsNotQuoted() {
        Product.Result result = Product.run("status", "--http", "http://ops:open sesame@127.0.0.1:1");
        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).contains("expected HOST:PORT").doesNotContain("sesame");
    }

    private static void assertFails(Product.Result result, String cause) {
        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.err()).contains(cause).doesNotContain("sesame");
    }
}
