package io.gnssbroker.deploy.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gnssbroker.testing.Needs;
import java.net.Socket;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.lifecycle.Startables;
import org.testcontainers.utility.MountableFile;

/** The cluster of {@code docker/cluster}. */
class ClusterIT {
    private static final String CONFIG = "/etc/gnss-broker/broker.yaml";

    @Test
    void everyBrokerServesABaseAfterTheLossOfANatsServerAndAfterTheBaseMoves() throws Exception {
        try (Network network = Network.newNetwork();
                GenericContainer<?> nats1 = nats(network, "nats-1");
                GenericContainer<?> nats2 = nats(network, "nats-2");
                GenericContainer<?> nats3 = nats(network, "nats-3");
                BrokerContainer first = withBase(broker(network, "edge-1"));
                BrokerContainer second = withBase(broker(network, "edge-2"));
                BrokerContainer other = broker(network, "edge-3")) {
            Startables.deepStart(nats1, nats2, nats3, first, other).join();
            awaitCorrections(other);

            nats1.stop();
            awaitCorrections(other);

            first.stop();
            second.start();
            awaitCorrections(other);
        }
    }

    private static void awaitCorrections(BrokerContainer broker) {
        await().atMost(Duration.ofMinutes(3)).ignoreExceptions().untilAsserted(() -> {
            try (Socket rover = broker.rover("SIM")) {
                assertThat(BrokerContainer.corrections(rover)).isNotEmpty();
            }
        });
    }

    private static GenericContainer<?> nats(Network network, String name) {
        return new GenericContainer<>("nats:2.10")
                .withNetwork(network)
                .withNetworkAliases(name)
                .withCommand(
                        "--cluster_name=gnss",
                        "--cluster=nats://0.0.0.0:6222",
                        "--routes=nats://nats-1:6222,nats://nats-2:6222,nats://nats-3:6222")
                .waitingFor(Wait.forLogMessage(".*Server is ready.*", 1));
    }

    private static BrokerContainer broker(Network network, String name) {
        return new BrokerContainer()
                .withNetwork(network)
                .withEnv("NATS_URL", "nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222")
                .withEnv("BROKER_NAME", name)
                .withEnv("BASE_PASSWORD", "secret")
                .withCopyFileToContainer(
                        MountableFile.forHostPath(Needs.projectRoot().resolve("docker/cluster/broker.yaml"), 0644),
                        CONFIG);
    }

    private static BrokerContainer withBase(BrokerContainer broker) {
        return broker.withCommand("run", "--config", CONFIG, "--source", "SIM=sim://base");
    }
}
