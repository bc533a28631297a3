package io.gnssbroker.server.device;

import io.gnssbroker.server.device.ubx.AlpFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads files of the host, with errors that name the file and the cause. */
public final class LocalFiles {
    private LocalFiles() {}

    /** Reads a whole file. This blocks. */
    public static byte[] read(Path file, int maxBytes) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(maxBytes);
            if (in.read() >= 0) {
                throw new IOException("it has more than " + maxBytes + " bytes");
            }
            return bytes;
        } catch (IOException e) {
            throw explain("read", file, e);
        }
    }

    /** Reads an AlmanacPlus file. This blocks. */
    public static byte[] readAlmanacPlus(Path file) throws IOException {
        byte[] content = read(file, AlpFile.MAX_BYTES);
        if (content.length == 0 || content.length % 2 != 0) {
            throw new IOException(file + " has " + content.length + " bytes, but an AlmanacPlus file is 16-bit words");
        }
        return content;
    }

    public static IOException explain(String verb, Path file, IOException cause) {
        String why = cause instanceof NoSuchFileException
                ? "no such file or folder"
                : cause instanceof AccessDeniedException ? "no permission" : cause.getMessage();
        return new IOException("cannot " + verb + " " + file + ": " + why, cause);
    }
}
