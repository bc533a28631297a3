package io.gnssbroker.server.decode;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A file or standard input, with gzip undone and UTF-16 turned into UTF-8. It gives each piece as soon as it arrives,
 * so it can follow a live pipe. The message of every exception names the input and is fit to show to a user.
 */
final class Input implements Closeable {
    private static final int PIECE = 64 * 1024;
    private static final int HEAD = 4096;

    /** Enough to tell gzip and UTF-16 by, and no more than the shortest useful frame. */
    private static final int MIN_HEAD = 8;

    private final String name;
    private InputStream stream;
    private @Nullable Reader utf16;
    private boolean sniffed;

    Input(String name, InputStream stream) {
        this.name = name;
        this.stream = stream;
    }

    /** Opens a file; null and {@code -} stand for {@code stdin}. */
    static Input open(@Nullable Path file, InputStream stdin) throws IOException {
        if (file == null || file.toString().equals("-")) {
            return new Input("standard input", stdin);
        } else if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder; name a file in it");
        }
        try {
            return new Input(file.toString(), Files.newInputStream(file));
        } catch (NoSuchFileException e) {
            throw new IOException("there is no file " + file, e);
        } catch (AccessDeniedException e) {
            throw new IOException("no permission to read " + file, e);
        }
    }

    String name() {
        return name;
    }

    /** Returns the next bytes in an array of their own, or null at the end. */
    byte @Nullable [] next() throws IOException {
        try {
            if (!sniffed) {
                sniffed = true;
                sniff();
            }
            if (utf16 != null) {
                char[] chars = new char[PIECE];
                int count = utf16.read(chars);
                return count < 0 ? null : new String(chars, 0, count).getBytes(StandardCharsets.UTF_8);
            }
            byte[] bytes = new byte[PIECE];
            int count = stream.read(bytes);
            return count < 0 ? null : count == PIECE ? bytes : Arrays.copyOf(bytes, count);
        } catch (EOFException e) {
            throw new IOException(name + " is cut short: its gzip data ends early", e);
        } catch (IOException e) {
            throw new IOException("cannot read " + name + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void close() throws IOException {
        stream.close();
    }

    private void sniff() throws IOException {
        byte[] head = peek();
        if (head.length >= 3 && head[0] == 0x1F && head[1] == (byte) 0x8B && head[2] == 8) {
            stream = new GZIPInputStream(new AlwaysAvailable(stream), PIECE);
            head = peek();
        }
        Charset charset =
                isUtf16(head, 0) ? StandardCharsets.UTF_16LE : isUtf16(head, 1) ? StandardCharsets.UTF_16BE : null;
        utf16 = charset == null ? null : new InputStreamReader(stream, charset);
    }

    private byte[] peek() throws IOException {
        byte[] head = new byte[HEAD];
        int size = 0;
        for (int count = 0; count >= 0 && size < MIN_HEAD; size += Math.max(count, 0)) {
            count = stream.read(head, size, HEAD - size);
        }
        byte[] seen = Arrays.copyOf(head, size);
        stream = new SequenceInputStream(new ByteArrayInputStream(seen), stream);
        return seen;
    }

    /** A byte-order mark proves nothing in a stream that may start in mid-frame, so the characters decide. */
    private static boolean isUtf16(byte[] head, int lowByte) {
        int ascii = 0;
        for (int i = 0; i + 1 < head.length; i += 2) {
            ascii +=
                    head[i + 1 - lowByte] == 0 && head[i + lowByte] > 0 && Lookalikes.isText(head[i + lowByte]) ? 1 : 0;
        }
        return head.length >= MIN_HEAD && ascii >= head.length / 2 * 3 / 4;
    }

    /** Java 17 looks for a further gzip member only if bytes are available at once, which on a pipe they may not be. */
    private static final class AlwaysAvailable extends FilterInputStream {
        AlwaysAvailable(InputStream in) {
            super(in);
        }

        @Override
        public int available() {
            return 1;
        }
    }
}
