package io.gnssbroker.server.record;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;

/** Real files, on a disk that can be told to fill up or to hang. */
final class FaultyDisk implements Archive.Disk {
    /** How large a file may grow. A write that goes past it is cut short, as the kernel does it. */
    volatile long room = Long.MAX_VALUE;

    /** Writes wait while the test holds this. */
    final Semaphore head = new Semaphore(1);

    @Override
    public SeekableByteChannel create(Path path) throws IOException {
        SeekableByteChannel file = REAL.create(path);
        return new SeekableByteChannel() {
            @Override
            public int write(ByteBuffer bytes) throws IOException {
                head.acquireUninterruptibly();
                head.release();
                long fits = Math.min(bytes.remaining(), Math.max(room, file.size()) - file.position());
                if (fits <= 0) {
                    throw new IOException("No space left on device");
                }
                int written = file.write(bytes.slice(bytes.position(), (int) fits));
                bytes.position(bytes.position() + written);
                return written;
            }

            @Override
            public int read(ByteBuffer bytes) throws IOException {
                return file.read(bytes);
            }

            @Override
            public long position() throws IOException {
                return file.position();
            }

            @Override
            public SeekableByteChannel position(long position) throws IOException {
                return file.position(position);
            }

            @Override
            public long size() throws IOException {
                return file.size();
            }

            @Override
            public SeekableByteChannel truncate(long size) throws IOException {
                return file.truncate(size);
            }

            @Override
            public boolean isOpen() {
                return file.isOpen();
            }

            @Override
            public void close() throws IOException {
                file.close();
            }
        };
    }
}
