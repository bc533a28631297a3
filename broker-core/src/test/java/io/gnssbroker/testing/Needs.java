package io.gnssbroker.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.opentest4j.TestAbortedException;

/** Things from outside the project. A test that lacks one is skipped with the reason, or fails when CI=true. */
public final class Needs {
    private Needs() {}

    /** Returns the project's root folder. */
    public static Path projectRoot() {
        Path folder = Path.of("").toAbsolutePath();
        while (!Files.isDirectory(folder.resolve(".mvn"))) {
            folder = folder.getParent();
        }
        return folder;
    }

    /** Returns a file or folder of the reference material, which lies beside the project. */
    public static Path shared(String path) {
        Path file = projectRoot().resolveSibling("shared").resolve(path);
        if (!Files.exists(file)) {
            throw missing("../shared/" + path);
        }
        return file;
    }

    /** Returns the full path of an installed program. */
    public static String program(String name) {
        return Arrays.stream((System.getenv("PATH") + File.pathSeparator + "/usr/sbin").split(File.pathSeparator))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst()
                .orElseThrow(() -> missing("the program " + name));
    }

    /** Returns what to throw to end a test for want of {@code what}. */
    public static RuntimeException missing(String what) {
        String reason = "this test needs " + what;
        return "true".equals(System.getenv("CI"))
                ? new IllegalStateException(reason)
                : new TestAbortedException(reason);
    }
}
