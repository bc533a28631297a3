package io.gnssbroker.server.decode;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Standard output for bytes. Unlike {@link System#out} it reports a full disk, and a reader that has had enough. */
public final class StandardOutput extends OutputStream {
    /** The next program of a pipeline has ended, as {@code head} does. That is no failure. */
    public static final class ClosedException extends IOException {
        ClosedException(IOException cause) {
            super("standard output was closed", cause);
        }
    }

    private final OutputStream out = new FileOutputStream(FileDescriptor.out);

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            throw String.valueOf(e.getMessage()).contains("pipe")
                    ? new ClosedException(e)
                    : new IOException("cannot write standard output: " + e.getMessage(), e);
        }
    }
}
