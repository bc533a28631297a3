package io.gnssbroker.server.testing;

import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A pseudo-terminal behind a symbolic link. The broker opens the link; the test plays the device through socat. */
public final class Pty extends Received implements AutoCloseable {
    private final Process socat;

    /** Plugs a device in. */
    public Pty(Path link) throws IOException {
        socat = new ProcessBuilder(Needs.program("socat"), "pty,raw,echo=0,link=" + link, "stdio")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        Rig.until(() -> Files.exists(link));
        drain(socat.getInputStream());
    }

    public void send(byte[] bytes) throws IOException {
        socat.getOutputStream().write(bytes);
        socat.getOutputStream().flush();
    }

    /** Unplugs it. */
    @Override
    public void close() {
        socat.destroy();
        socat.onExit().join();
    }
}
