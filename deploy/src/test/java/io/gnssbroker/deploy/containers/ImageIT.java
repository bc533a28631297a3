package io.gnssbroker.deploy.containers;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.Socket;
import org.junit.jupiter.api.Test;

class ImageIT {
    @Test
    void servesCorrectionsWithoutRootOnAReadOnlyFileSystem() throws Exception {
        try (BrokerContainer broker = new BrokerContainer()
                .withCreateContainerCmdModifier(create -> create.getHostConfig().withReadonlyRootfs(true))) {
            broker.start();
            assertThat(broker.execInContainer("id", "-u").getStdout().strip()).isEqualTo("10001");
            assertThat(broker.execInContainer("cat", "/proc/1/maps").getStdout())
                    .contains("netty_transport_native_epoll");
            try (Socket rover = broker.rover("BASE")) {
                assertThat(BrokerContainer.corrections(rover)).isNotEmpty();
            }
        }
    }

    @Test
    void stopsCleanlyWhenTheEngineAsks() {
        try (BrokerContainer broker = new BrokerContainer()) {
            broker.start();
            broker.getDockerClient().stopContainerCmd(broker.getContainerId()).exec();
            assertThat(broker.getCurrentContainerInfo().getState().getExitCodeLong())
                    .isZero();
        }
    }
}
