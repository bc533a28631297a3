package io.gnssbroker.server.record;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;

/**
 * A file that is complete after every write, whether or not the write succeeds: it holds whole frames only, and if it
 * is gzipped it has its trailer, which the next write replaces. So a killed process leaves nothing to repair. It
 * belongs to one thread.
 */
final class RecordingFile implements Closeable {
    private static final byte[] GZIP_HEADER = {0x1F, (byte) 0x8B, 8, 0, 0, 0, 0, 0, 0, (byte) 0xFF};

    /** A deflate block that is marked as the last, and is empty. */
    private static final short LAST_BLOCK = 0x0003;

    private final SeekableByteChannel channel;
    private final @Nullable Deflater deflater;
    private final CRC32 crc = new CRC32();
    private byte[] trailer = {};
    private long size;

    RecordingFile(SeekableByteChannel channel, boolean gzip) {
        this.channel = channel;
        deflater = gzip ? new Deflater(Deflater.DEFAULT_COMPRESSION, true) : null;
    }

    /** Appends whole frames. If that fails the file is as it was before, and can only be closed. */
    void append(byte[] frames) throws IOException {
        long end = size - trailer.length;
        byte[] next = trailer;
        byte[] bytes = frames;
        if (deflater != null) {
            ByteArrayOutputStream out = deflate(deflater, frames);
            next = ByteBuffer.allocate(10)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putShort(LAST_BLOCK)
                    .putInt((int) crc.getValue())
                    .putInt((int) deflater.getBytesRead())
                    .array();
            out.writeBytes(next);
            bytes = out.toByteArray();
        }
        try {
            write(end, bytes);
        } catch (IOException e) {
            try {
                channel.truncate(size);
                write(end, trailer);
            } catch (IOException also) {
                e.addSuppressed(also);
            }
            throw e;
        }
        trailer = next;
        size = end + bytes.length;
    }

    long size() {
        return size;
    }

    private ByteArrayOutputStream deflate(Deflater with, byte[] frames) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (size == 0) {
            out.writeBytes(GZIP_HEADER);
        }
        crc.update(frames);
        with.setInput(frames);
        byte[] piece = new byte[4096];
        int count;
        do {
            count = with.deflate(piece, 0, piece.length, Deflater.SYNC_FLUSH);
            out.write(piece, 0, count);
        } while (count == piece.length);
        return out;
    }

    private void write(long position, byte[] bytes) throws IOException {
        channel.position(position);
        for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
            channel.write(rest);
        }
    }

    @Override
    public void close() throws IOException {
        if (deflater != null) {
            deflater.end();
        }
        channel.close();
    }
}
