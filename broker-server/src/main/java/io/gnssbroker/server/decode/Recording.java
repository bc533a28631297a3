package io.gnssbroker.server.decode;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framer;
import io.gnssbroker.frame.Framing;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The frames of a file or of standard input, for the commands that read one. It undoes gzip and UTF-16, and supplies
 * the line ends that a text log lacks. Memory does not grow with the input. The message of every exception names the
 * input and is fit to show to a user. It belongs to one thread.
 *
 * <pre>{@code
 * try (Recording recording = Recording.open(file, System.in, Framing.ALL)) {
 *     while (recording.read(frame -> ...)) {}
 *     recording.requireFrames();
 * }
 * }</pre>
 */
public final class Recording implements Closeable {
    private static final int HEAD = 8192;

    private final Input input;
    private final Framer framer;
    private final @Nullable LineEnds lineEnds;
    private final ByteArrayOutputStream head = new ByteArrayOutputStream();
    private @Nullable IOException failure;
    private long frames;

    private Recording(Input input, Framing framing) {
        this.input = input;
        framer = new Framer(framing);
        lineEnds = framing.isRaw() ? null : new LineEnds();
    }

    /** Opens a file; null and {@code -} stand for {@code stdin}. */
    public static Recording open(@Nullable Path file, InputStream stdin, Framing framing) throws IOException {
        return new Recording(Input.open(file, stdin), framing);
    }

    /**
     * Waits for more input and shows each frame that it completes to {@code out}, which retains any that it keeps.
     * Returns false once the last frames have been shown. If reading fails, the frames before that are shown first and
     * the next call throws.
     */
    public boolean read(Consumer<Frame> out) throws IOException {
        if (failure != null) {
            throw failure;
        }
        Consumer<Frame> show = frame -> {
            try {
                frames++;
                out.accept(frame);
            } finally {
                frame.release();
            }
        };
        byte[] piece = null;
        try {
            piece = input.next();
        } catch (IOException e) {
            failure = e;
        }
        if (piece == null) {
            if (lineEnds != null) {
                framer.feed(Unpooled.wrappedBuffer(lineEnds.missing()), show);
            }
            framer.finish(show);
            return failure != null;
        }
        head.write(piece, 0, Math.min(piece.length, HEAD - head.size()));
        framer.feed(Unpooled.wrappedBuffer(lineEnds == null ? piece : lineEnds.repair(piece)), show);
        return true;
    }

    /** Returns the file's name, or "standard input". */
    public String name() {
        return input.name();
    }

    public long frames() {
        return frames;
    }

    public long skippedBytes() {
        return framer.skippedBytes();
    }

    public long checksumFailures() {
        return framer.checksumFailures();
    }

    /** Throws, saying what the input looks like, if no frame has been found in it. */
    public void requireFrames() throws IOException {
        if (head.size() == 0) {
            throw new IOException("no frames in " + name() + ": it is empty");
        } else if (frames == 0) {
            throw new IOException(
                    "no frames in " + name() + ": it looks like " + Lookalikes.describe(head.toByteArray()));
        }
    }

    @Override
    public void close() throws IOException {
        framer.close();
        input.close();
    }
}
