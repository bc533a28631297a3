package io.gnssbroker.server.device.cli;

import io.gnssbroker.server.device.LocalFiles;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** A file that gets its name only once it is whole. Only its owner may read it, since it may hold passwords. */
final class PartFile implements AutoCloseable {
    private final Path target;
    private final Path part;
    private final FileChannel channel;
    private final OutputStream out;

    PartFile(Path name) throws IOException {
        try {
            if (Files.exists(name) && !Files.isRegularFile(name)) {
                throw new IOException("it is not a plain file");
            }
            target = Files.exists(name) ? name.toRealPath() : name.toAbsolutePath();
            part = Files.createTempFile(target.resolveSibling(""), ".gnss-broker-", ".part");
            // For Ctrl-C.
            part.toFile().deleteOnExit();
            channel = FileChannel.open(part, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw LocalFiles.explain("write", name, e);
        }
        out = new BufferedOutputStream(Channels.newOutputStream(channel));
    }

    OutputStream out() {
        return out;
    }

    void finish() throws IOException {
        try {
            out.flush();
            channel.force(false);
            Files.move(part, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw LocalFiles.explain("write", target, e);
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
        Files.deleteIfExists(part);
    }
}
