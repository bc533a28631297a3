package io.gnssbroker.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.testing.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** As much of {@code docker/} as can be checked without starting a container. */
class DockerFilesIT {
    private static final Map<String, String> VARIABLES = Map.of(
            "JAVA_HOME", System.getProperty("java.home"),
            "GRAFANA_PASSWORD", "secret",
            "BASE_PASSWORD", "secret",
            "BROKER_NAME", "edge-1",
            "NATS_URL", "nats://127.0.0.1:4222,nats://127.0.0.1:4223");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"docker", "docker/cluster"})
    void aComposeFileIsValidWithItsConfigAndMountsFilesThatExist(String project) throws Exception {
        String resolved = Program.run(
                        VARIABLES,
                        Needs.program("docker-compose"),
                        "-f",
                        Built.source(project + "/compose.yaml"),
                        "config")
                .ok();
        assertThat(Pattern.compile("(?m)(?:- |source: )(/[^:\\n]+)(?::\\S+:ro$|\\n +target:)")
                        .matcher(resolved)
                        .results()
                        .map(match -> Path.of(match.group(1))))
                .contains(Built.source(project + "/broker.yaml"))
                .allMatch(Files::exists);
        Program.run(VARIABLES, Built.unpack(folder), "check", Built.source(project + "/broker.yaml"))
                .ok();
    }

    @Test
    void prometheusAcceptsItsConfigWithTheAlertsBesideIt() throws Exception {
        Files.copy(Built.source("deploy/prometheus/alerts.yaml"), folder.resolve("alerts.yaml"));
        Path config = Files.copy(Built.source("docker/prometheus.yaml"), folder.resolve("prometheus.yml"));
        assertThat(Program.run("promtool", "check", "config", config).ok()).contains("1 rule files found");
    }

    @Test
    void theHealthCheckPassesOnlyWhileTheBrokerRuns() throws Exception {
        try (Program broker = new Program(VARIABLES, List.of(Built.unpack(folder), "demo", "--http", "127.0.0.1:0"))) {
            Map<String, String> port = Map.of("HEALTHCHECK_PORT", String.valueOf(broker.httpPort()));
            Program.run(port, Built.source("docker/healthcheck")).ok();
            broker.stop().ok();
            assertThat(Program.run(port, Built.source("docker/healthcheck")).exitCode())
                    .isEqualTo(1);
        }
    }

    /** The Dockerfile runs nothing, so an empty base will do, and no registry is needed. */
    @Test
    @EnabledIfSystemProperty(named = "podman", matches = "true", disabledReason = "-Dpodman asks for it, as root")
    void podmanBuildsTheImage() throws Exception {
        podman(
                "build",
                "--pull-never",
                "--network=none",
                "--format=docker",
                "--build-arg=BASE_IMAGE=scratch",
                "--tag=gnss-broker",
                "--file=" + Built.source("docker/Dockerfile"),
                Needs.projectRoot());

        JsonNode image = new JsonMapper()
                .readTree(podman("image", "inspect", "gnss-broker"))
                .get(0);
        assertThat(image.at("/Config/User").asString()).isEqualTo("10001:10001");
        assertThat(image.at("/Config/Entrypoint/0").asString()).isEqualTo("gnss-broker");
        assertThat(image.at("/Healthcheck/Test/1").asString()).isEqualTo("healthcheck");
        assertThat(image.at("/Config/Env").toString()).contains("PATH=/opt/gnss-broker/bin:");

        Path root = Path.of(podman("image", "mount", "gnss-broker"));
        assertThat(Files.getAttribute(root.resolve("var/lib/gnss-broker"), "unix:uid"))
                .isEqualTo(10001);
        assertThat(root.resolve("opt/gnss-broker/bin/healthcheck")).isExecutable();
        Program.run(
                        VARIABLES,
                        root.resolve("opt/gnss-broker/bin/gnss-broker"),
                        "check",
                        root.resolve("etc/gnss-broker/broker.yaml"))
                .ok();
    }

    /** Runs podman with a store of its own, which is plain folders. */
    private String podman(Object... arguments) throws Exception {
        Path storage = Files.writeString(folder.resolve("storage.conf"), """
                [storage]
                driver = "vfs"
                graphroot = "%1$s/graph"
                runroot = "%1$s/run"
                """.formatted(folder));
        Path engine = Files.writeString(folder.resolve("containers.conf"), """
                [engine]
                cgroup_manager = "cgroupfs"
                events_logger = "none"
                tmp_dir = "%s/tmp"
                """.formatted(folder));
        return Program.run(
                        Map.of("CONTAINERS_STORAGE_CONF", storage.toString(), "CONTAINERS_CONF", engine.toString()),
                        Stream.concat(Stream.of(Needs.program("podman")), Stream.of(arguments))
                                .toArray())
                .ok();
    }
}
