package io.gnssbroker.server.record;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** What is in a recorder's folder, read without the broker's own code. */
final class Recorded {
    private Recorded() {}

    static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> tree = Files.walk(folder)) {
            return tree.filter(Files::isRegularFile).sorted().toList();
        }
    }

    static List<String> names(Path folder) throws IOException {
        return files(folder).stream()
                .map(file -> folder.relativize(file).toString())
                .toList();
    }

    /** Returns all files end to end, and throws if a gzipped one is not complete. */
    static byte[] bytes(Path folder) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (Path file : files(folder)) {
            try (InputStream in = Files.newInputStream(file)) {
                (file.toString().endsWith(".gz") ? new GZIPInputStream(in) : in).transferTo(all);
            }
        }
        return all.toByteArray();
    }
}
