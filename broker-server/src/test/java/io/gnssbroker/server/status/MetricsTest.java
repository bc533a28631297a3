package io.gnssbroker.server.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsTest {
    /** Has one of each thing that brings metrics of its own. */
    private static final String CONFIG = """
            tls: {certificate: "%1$s/cert.pem", key: "%1$s/key.pem"}
            cluster: {url: "nats://127.0.0.1:%2$d", name: one}
            sources:
              base: {url: "sim://base"}
              rover: {url: "sim://rover", corrections: base}
              old: {url: "tcp-listen://127.0.0.1:0", alp-file: "%1$s/current.alp"}
              uploads: {url: "ntrip-listen://127.0.0.1:0/*", password: pw}
            outputs:
              converted: {url: "tcp-listen://127.0.0.1:0", corrections: old, convert: rtcm3-msm4}
              console: {url: "tcp-listen://127.0.0.1:0", topics: old, control: old}
              upload: {url: "ntrip://127.0.0.1:%2$d/BASE", corrections: base, password: pw}
              archive: {url: "file://%1$s/archive", topics: base}
            """;

    private static final Pattern ROW = Pattern.compile("(?m)^\\| `([^`]+)` ");
    private static final Pattern SAMPLE = Pattern.compile("(?m)^gnss_broker_(\\w+)(?:\\{(.*)})? \\S+$");
    private static final Pattern OWN_LABEL = Pattern.compile("\\b(?!link=|role=)(\\w+)=\"");

    @TempDir
    Path folder;

    @Test
    void theManualListsEveryMetricWithItsLabelsAndNoOther() throws Exception {
        String manual = Files.readString(Needs.projectRoot().resolve("docs/http.md"));
        String section = manual.split("\n## Metrics\n", -1)[1].split("\n## ", -1)[0];
        List<String> listed =
                ROW.matcher(section).results().map(row -> row.group(1)).toList();
        makeFiles();

        try (ServerSocket mute = TcpPeer.listen(0);
                Rig rig = Rig.start(CONFIG, folder, mute.getLocalPort())) {
            rig.link("old").findings().raise("made-up", "Something is wrong.");
            rig.connect("converted");
            byte[] blankSignal = ByteBuffer.allocate(28)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putShort(8, (short) 2400)
                    .put(10, (byte) 0x10)
                    .array();
            byte[] oldObservations = {0, 0, 0, 0, 0, 0, 0x10};
            rig.connect("old")
                    .send(Samples.sbp(0x45, 7, oldObservations), Samples.sbp(Samples.MSG_OBS, 7, blankSignal));

            Rig.patiently()
                    .untilAsserted(() ->
                            assertThat(names(rig.get("/metrics").body())).containsExactlyInAnyOrderElementsOf(listed));
            assertThat(rig.get("/metrics").body().lines().filter(line -> line.startsWith("# TYPE")))
                    .isNotEmpty()
                    .allMatch(line -> line.matches("# TYPE gnss_broker_\\w+(_total counter|(?<!_total) gauge)"));
        }
    }

    @Test
    void theLinksOfSeveralRegistriesMakeOneAnswerThatPrometheusReads() throws Exception {
        int links = 3 * Scrape.LINKS_PER_REGISTRY + 1;
        String config = IntStream.range(0, links)
                .mapToObj(i -> "  base" + i + ": tcp-listen://127.0.0.1:0\n")
                .collect(Collectors.joining("", "sources:\n", ""));
        String text;
        try (Rig rig = Rig.start(config)) {
            rig.link("base0").findings().raise("made-up", "Something is wrong.");
            rig.link("base" + (links - 1)).findings().raise("made-up", "Something is wrong.");
            text = rig.get("/metrics").body();
        }

        assertThat(text.lines().filter(line -> line.startsWith("gnss_broker_up{link=\"base")))
                .hasSize(links)
                .doesNotHaveDuplicates();
        assertThat(text.lines().filter(line -> line.contains("code=\"made-up\"")))
                .hasSize(2);
        String metric = "";
        for (String line : text.lines().toList()) {
            metric = line.startsWith("# HELP ") ? line.split(" ", -1)[2] : metric;
            assertThat(line).matches("(# (HELP|TYPE) )?" + metric + "[ {].*");
        }
        Process promtool = new ProcessBuilder(Needs.program("promtool"), "check", "metrics")
                .redirectInput(
                        Files.writeString(folder.resolve("metrics"), text).toFile())
                .redirectErrorStream(true)
                .start();
        assertThat(new String(promtool.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .isEmpty();
        assertThat(promtool.waitFor()).isZero();
    }

    /** Returns each metric as the manual writes it: {@code name} or {@code name{label}}. */
    private static Set<String> names(String scrape) {
        return SAMPLE.matcher(scrape)
                .results()
                .map(sample -> sample.group(1)
                        + OWN_LABEL
                                .matcher(String.valueOf(sample.group(2)))
                                .results()
                                .map(label -> "{" + label.group(1) + "}")
                                .collect(Collectors.joining()))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private void makeFiles() throws Exception {
        Files.write(folder.resolve("current.alp"), new byte[100]);
        String request = " req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem";
        Process openssl = new ProcessBuilder((Needs.program("openssl") + request).split(" ", -1))
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(openssl.waitFor()).isZero();
    }
}
