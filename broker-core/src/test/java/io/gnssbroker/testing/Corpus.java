package io.gnssbroker.testing;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** The real captures, named from the corpus folder: {@code captures/sbp/piksi-v2-noisy.sbp}, {@code rtk/base.sbp}. */
public final class Corpus {
    private static final String TABLE = ".frames.tsv.gz";

    /** A line of a capture's frame table, which was made without this project's code. */
    public record Row(int offset, int length, String protocol, String type, String sender) {}

    private Corpus() {}

    /** Returns the name of everything that has a frame table. */
    public static List<String> captures() {
        Path root = Needs.shared("corpus");
        try (Stream<Path> files = Files.walk(root)) {
            return files.map(file -> root.relativize(file).toString())
                    .filter(name -> name.endsWith(TABLE))
                    .map(name -> name.substring(0, name.length() - TABLE.length()))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Path path(String name) {
        return Needs.shared("corpus/" + name);
    }

    public static byte[] bytes(String name) {
        try {
            return Files.readAllBytes(path(name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns a capture's frames. They are on the heap and need no release. */
    public static List<Frame> frames(String name) {
        return Frames.split(bytes(name));
    }

    /** Returns a capture's frame table, less the SBP frames of type 0, which are noise. */
    public static List<Row> table(String name) {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(path(name + TABLE)))) {
            return new String(in.readAllBytes(), StandardCharsets.US_ASCII)
                    .lines()
                    .skip(1)
                    .map(line -> line.split("\t", -1))
                    .map(c -> new Row(Integer.parseInt(c[0]), Integer.parseInt(c[1]), c[2], c[3], c[4]))
                    .filter(row -> !(row.protocol.equals("sbp") && row.type.equals("0")))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the frames' bytes, end to end. */
    public static byte[] join(List<Frame> frames) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        frames.forEach(frame -> out.writeBytes(frame.bytes()));
        return out.toByteArray();
    }
}
