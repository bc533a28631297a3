package io.gnssbroker.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;

/** The alert rules and the Grafana dashboard. */
class MonitoringIT {
    private static final JsonMapper JSON = new JsonMapper();
    private static final Path ALERTS = Built.source("deploy/prometheus/alerts.yaml");
    private static final Path ALERT_TESTS = Built.source("deploy/prometheus/alerts-test.yaml");
    private static final Path DASHBOARD = Built.source("deploy/grafana/dashboard.json");

    @TempDir
    Path folder;

    @Test
    void everyAlertHasACaseAndPassesIt() throws Exception {
        assertThat(find("alertname: (\\w+)", Files.readString(ALERT_TESTS)))
                .hasSameElementsAs(find("- alert: (\\w+)", Files.readString(ALERTS)));
        Program.run("promtool", "test", "rules", ALERT_TESTS).ok();
    }

    @Test
    void everyQueryOfTheDashboardIsPromQl() throws Exception {
        List<Map<String, String>> rules = JSON.readTree(DASHBOARD).findValuesAsString("expr").stream()
                .distinct()
                .map(query -> Map.of("record", "panel", "expr", query.replace("$__rate_interval", "1m")))
                .toList();
        Path file = folder.resolve("rules.json");
        JSON.writeValue(file, Map.of("groups", List.of(Map.of("name", "dashboard", "rules", rules))));
        assertThat(Program.run("promtool", "check", "rules", "--lint=none", file)
                        .ok())
                .containsPattern("SUCCESS: [1-9][0-9] rules");
    }

    @Test
    void aRunningBrokerHasEveryMetricAndLabelThatTheyName() throws Exception {
        String used = Files.readString(ALERTS)
                + String.join("\n", JSON.readTree(DASHBOARD).findValuesAsString("expr"));
        List<String> names = find("(gnss_broker_\\w+)", used + Files.readString(DASHBOARD));
        List<String> labels = Stream.concat(
                        find("[{,](\\w+)[=!]", used).stream(),
                        find("\\{\\{ ?(?:\\$labels\\.)?(\\w+)", used + Files.readString(DASHBOARD)).stream())
                .filter(label -> !label.matches("job|instance"))
                .toList();
        assertThat(names).hasSizeGreaterThan(15);
        assertThat(labels).contains("link", "role", "code", "base");

        Map<String, String> variables = Map.of("JAVA_HOME", System.getProperty("java.home"));
        try (ServerSocket silentNats = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Program broker =
                        new Program(variables, List.of(Built.unpack(folder), "run", "--config", config(silentNats)))) {
            String url = "http://127.0.0.1:" + broker.httpPort() + "/metrics";
            broker.awaitLog("[disk-");
            Program.patiently().untilAsserted(() -> {
                String metrics = Program.run("curl", "-sf", url).ok();
                assertThat(find("(?m)^(\\w+)", metrics)).containsAll(names);
                assertThat(find("(\\w+)=\"", metrics)).containsAll(labels);
                assertThat(metrics).contains("role=\"source\"", "role=\"output\"", "code=\"disk-");
            });
        }
    }

    /** No disk has this much to spare, so the recorder raises a finding. */
    private Path config(ServerSocket nats) throws IOException {
        return Files.writeString(folder.resolve("broker.yaml"), """
                http: 127.0.0.1:0
                cluster: {url: "nats://127.0.0.1:%d", name: edge-1}
                sources:
                  base: sim://base
                  rover: sim://rover?corrections=base
                  uploads: ntrip-listen://127.0.0.1:0/*?password=secret
                outputs:
                  log: file://log?min-free=1000000GiB
                """.formatted(nats.getLocalPort()));
    }

    private static List<String> find(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .distinct()
                .toList();
    }
}
