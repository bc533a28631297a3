package io.gnssbroker.deploy.containers;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.images.builder.ImageFromDockerfile;

/** A broker from the project's Dockerfile. It has started once the image's own health check passes. */
final class BrokerContainer extends GenericContainer<BrokerContainer> {
    private static final int NTRIP_PORT = 2101;
    private static final int SEVERAL_EPOCHS_BYTES = 2000;
    private static final int PATIENCE_MILLIS = 60_000;

    /** Built when the first container starts. */
    private static final ImageFromDockerfile IMAGE = image();

    BrokerContainer() {
        super(IMAGE);
        addExposedPort(NTRIP_PORT);
        setWaitStrategy(Wait.forHealthcheck().withStartupTimeout(Duration.ofMinutes(2)));
    }

    private static ImageFromDockerfile image() {
        Path root = Needs.projectRoot();
        ImageFromDockerfile image =
                new ImageFromDockerfile().withFileFromPath("Dockerfile", root.resolve("docker/Dockerfile"));
        for (String path : List.of("docker", "deploy/bin", "broker-server/target/gnss-broker.jar")) {
            image.withFileFromPath(path, root.resolve(path));
        }
        String base = System.getProperty("base.image");
        return base == null ? image : image.withBuildArg("BASE_IMAGE", base);
    }

    /** Connects as an NTRIP 1 rover. */
    Socket rover(String mountpoint) throws IOException {
        Socket socket = new Socket(getHost(), getMappedPort(NTRIP_PORT));
        socket.setSoTimeout(PATIENCE_MILLIS);
        socket.getOutputStream()
                .write(("GET /" + mountpoint + " HTTP/1.0\r\nUser-Agent: NTRIP test\r\n\r\n")
                        .getBytes(StandardCharsets.US_ASCII));
        return socket;
    }

    /** Returns the frames of the next few epochs, or none if the rover was turned away. */
    static List<Frame> corrections(Socket rover) throws IOException {
        return Frames.split(rover.getInputStream().readNBytes(SEVERAL_EPOCHS_BYTES));
    }
}
