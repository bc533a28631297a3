package io.gnssbroker.deploy;

import io.gnssbroker.testing.Needs;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the build has made, as Maven names it to the tests. */
final class Built {
    static final String VERSION = System.getProperty("built.version");
    static final Path TARBALL = Path.of(System.getProperty("built.tarball"));
    static final Path DEB = Path.of(System.getProperty("built.deb"));

    private Built() {}

    /** Returns a file of the project. */
    static Path source(String path) {
        return Needs.projectRoot().resolve(path);
    }

    /** Unpacks the tarball, and returns the start script. */
    static Path unpack(Path folder) throws Exception {
        Program.run("tar", "-xzf", TARBALL, "-C", Files.createDirectories(folder))
                .ok();
        return folder.resolve("gnss-broker-" + VERSION + "/bin/gnss-broker");
    }
}
