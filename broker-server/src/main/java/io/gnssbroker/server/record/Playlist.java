package io.gnssbroker.server.record;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.server.decode.Recording;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The frames of a file, or of a folder's files in the order of their names. Every exception's message is fit to show
 * to a user. It belongs to one thread.
 */
public final class Playlist implements Closeable {
    /** Reaches the files of a recorder, which has a folder for each source. */
    private static final int DEPTH = 2;

    private final Iterator<Path> files;
    private final InputStream stdin;
    private final Framing framing;
    private final Consumer<String> warnings;
    private final boolean isFolder;
    private @Nullable Recording current;
    private long skippedBytes;
    private long checksumFailures;
    private @Nullable String whyNoFrames;
    private boolean hasFrames;

    /**
     * Opens a file or a folder; {@code -} stands for {@code stdin}.
     *
     * @param warnings is told of each file that cannot be read to its end
     */
    public Playlist(Path path, InputStream stdin, Framing framing, Consumer<String> warnings) throws IOException {
        this.warnings = warnings;
        this.stdin = stdin;
        this.framing = framing;
        isFolder = Files.isDirectory(path);
        files = (isFolder ? list(path) : List.of(path)).iterator();
        if (!files.hasNext()) {
            throw new IOException("there are no files in the folder " + path);
        }
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> tree = Files.walk(folder.toRealPath(), DEPTH)) {
            return tree.filter(file -> Files.isRegularFile(file)
                            && !file.getFileName().toString().startsWith("."))
                    .sorted()
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new IOException("cannot list the folder " + folder + ": " + DiskFaults.explain(e), e);
        }
    }

    /** Shows the next frames to {@code out}, which only borrows them. Returns false once all have been shown. */
    public boolean read(Consumer<Frame> out) throws IOException {
        try {
            if (current == null && files.hasNext()) {
                current = Recording.open(files.next(), stdin, framing);
            }
            if (current != null && current.read(out)) {
                return true;
            }
        } catch (IOException e) {
            // A gzip file cut short gives what it has, and one bad file does not cost the rest of a folder.
            if (!isFolder && !(e.getCause() instanceof EOFException)) {
                throw e;
            }
            whyNoFrames = e.getMessage();
            warnings.accept(String.valueOf(e.getMessage()));
        }
        close();
        return files.hasNext();
    }

    public long skippedBytes() {
        return skippedBytes + (current == null ? 0 : current.skippedBytes());
    }

    public long checksumFailures() {
        return checksumFailures + (current == null ? 0 : current.checksumFailures());
    }

    /** Returns, once all has been read, why there was no frame; null if there was one. */
    public @Nullable String whyNoFrames() {
        return hasFrames ? null : whyNoFrames;
    }

    @Override
    public void close() throws IOException {
        Recording ended = current;
        if (ended == null) {
            return;
        }
        skippedBytes = skippedBytes();
        checksumFailures = checksumFailures();
        current = null;
        try {
            ended.requireFrames();
            hasFrames = true;
        } catch (IOException none) {
            whyNoFrames = none.getMessage();
        }
        ended.close();
    }
}
