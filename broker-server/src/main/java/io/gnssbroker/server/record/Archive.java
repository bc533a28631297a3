package io.gnssbroker.server.record;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder of one recorder: it begins, ends and deletes the files. Times are the host's date and are passed in. It
 * blocks, and belongs to the recorder's thread.
 */
final class Archive implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Archive.class);
    private static final int MAX_OPEN_FILES = 4096;
    private static final int MAX_PENDING_BYTES = 256 * 1024;
    private static final int PROBE_BYTES = 16 * 1024;

    /** Makes a file that does not exist yet. */
    interface Disk {
        Disk REAL = file -> Files.newByteChannel(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);

        SeekableByteChannel create(Path file) throws IOException;
    }

    /** There is too little room on the disk. */
    static final class FullException extends IOException {
        FullException(long free, long floor) {
            super(free < floor ? free + " bytes are free, and 'min-free' keeps " + floor : "no space is left");
        }
    }

    private final Layout layout;
    private final Policy policy;
    private final Disk disk;
    private final LongConsumer lost;
    private final Map<String, Series> bySource = new HashMap<>();

    /** The folder last written to, which is where a failure is looked into. */
    private Path busy;

    /** The bytes in all files, as of the last sweep and the writes since. */
    private long size;

    private @Nullable Instant swept;

    /** Makes one that tells {@code lost} of the frames it has taken and could not write. */
    Archive(Layout layout, Policy policy, Disk disk, LongConsumer lost) {
        this.layout = layout;
        this.policy = policy;
        this.disk = disk;
        this.lost = lost;
        busy = layout.folder();
    }

    /** Takes a source's next frames. They reach the disk by the next {@link #flush}. */
    void add(String source, Instant time, byte[] frames, int count) throws IOException {
        Series series = bySource.get(source);
        try {
            if (series == null && bySource.size() == MAX_OPEN_FILES) {
                end(bySource.values().stream()
                        .min(Comparator.comparing(each -> each.begun))
                        .orElseThrow());
            }
            series = bySource.computeIfAbsent(source, name -> new Series(name, time));
            series.makeRoom(time, frames.length);
        } catch (IOException e) {
            lost.accept(count);
            throw e;
        }
        series.pending.writeBytes(frames);
        series.pendingFrames += count;
        if (size > policy.maxSize()) {
            sweep(time);
        }
    }

    /** Writes what has been added, ends the files whose time is over, and deletes those that are due. */
    void flush(Instant now) throws IOException {
        if (bySource.values().stream().anyMatch(series -> series.pendingFrames > 0)) {
            requireRoom(layout.folder(), 0);
        }
        for (Series series : List.copyOf(bySource.values())) {
            if (policy.periodOf(series.begun) == policy.periodOf(now)) {
                series.write();
            } else {
                end(series);
            }
        }
        sweepIfDue(now);
    }

    /** Returns if recording can begin, or begin again after a failure, and otherwise throws the reason. */
    void probe(Instant now) throws IOException {
        Files.createDirectories(busy);
        Path probe = busy.resolve("." + layout.output() + ".probe");
        Files.deleteIfExists(probe);
        sweepIfDue(now);
        requireRoom(busy, PROBE_BYTES);
        try (RecordingFile file = new RecordingFile(disk.create(probe), false)) {
            file.append(new byte[PROBE_BYTES]);
        } finally {
            Files.deleteIfExists(probe);
        }
    }

    /** Returns the size of all files together, as far as it is known. */
    long size() {
        return size;
    }

    /** Closes every file, and gives up what has not been written. The archive can be used again. */
    @Override
    public void close() {
        bySource.values().forEach(Series::close);
        bySource.clear();
    }

    private void end(Series series) throws IOException {
        series.write();
        series.close();
        bySource.remove(series.source);
    }

    private void requireRoom(Path folder, long wanted) throws IOException {
        // Not through a FileStore, which would read the mount table each time.
        long total = folder.toFile().getTotalSpace();
        long free = folder.toFile().getUsableSpace();
        if (total > 0 && free - wanted < policy.floor(total)) {
            throw new FullException(free, policy.floor(total));
        }
    }

    private void sweepIfDue(Instant now) throws IOException {
        boolean expires = !policy.keep().isZero();
        long pause = Math.min(policy.keep().toSeconds() / 20, 3600);
        if (swept == null
                || size > policy.maxSize()
                || (expires && Duration.between(swept, now).abs().toSeconds() > pause)) {
            sweep(now);
        }
    }

    private void sweep(Instant now) throws IOException {
        List<Layout.Made> files;
        try {
            Files.createDirectories(layout.folder());
            files = new ArrayList<>(layout.list());
        } catch (DirectoryIteratorException e) {
            throw new IOException(e.getMessage(), e);
        }
        files.sort(Comparator.comparing(Layout.Made::modified).thenComparing(Layout.Made::path));
        size = files.stream().mapToLong(Layout.Made::size).sum();
        // A little more than is needed, so that a large folder is not listed for every file.
        long target = size > policy.maxSize() ? policy.maxSize() - policy.maxSize() / 16 : policy.maxSize();
        for (Layout.Made file : files) {
            boolean expired = !policy.keep().isZero()
                    && file.modified().plus(policy.keep()).isBefore(now);
            if (expired || size > target) {
                Files.deleteIfExists(file.path());
                size -= file.size();
                LOG.debug("{}: deleted {}", layout.output(), file.path());
            }
        }
        swept = now;
    }

    /** The current file of one source, which is made when there is something to write. */
    private final class Series {
        final String source;
        ByteArrayOutputStream pending = new ByteArrayOutputStream();
        int pendingFrames;
        Instant begun;
        private Instant pendingSince;
        private int serial;
        private Path path;
        private @Nullable RecordingFile file;

        Series(String source, Instant time) {
            this.source = source;
            begun = time;
            pendingSince = time;
            path = layout.fileOf(source, time, 0);
        }

        void makeRoom(Instant time, int length) throws IOException {
            long filled = (file == null ? 0 : file.size()) + pending.size();
            if (policy.periodOf(time) != policy.periodOf(begun)
                    || (filled > 0 && filled + length > policy.maxFileSize())) {
                write();
                begin(time);
            } else if (pending.size() >= MAX_PENDING_BYTES) {
                write();
            }
            pendingSince = pendingFrames == 0 ? time : pendingSince;
        }

        private void begin(Instant time) {
            closeFile();
            serial = time.getEpochSecond() == begun.getEpochSecond() ? serial + 1 : 0;
            begun = time;
        }

        void write() throws IOException {
            if (pendingFrames == 0) {
                return;
            }
            busy = layout.folderOf(source);
            // What goes into a file that has been deleted would be lost, and would still fill the disk.
            if (file != null && !Files.exists(path)) {
                begin(pendingSince);
            }
            RecordingFile open = file != null ? file : create();
            file = open;
            long before = open.size();
            open.append(pending.toByteArray());
            size += open.size() - before;
            pending = new ByteArrayOutputStream();
            pendingFrames = 0;
        }

        private RecordingFile create() throws IOException {
            Files.createDirectories(busy);
            for (; ; serial++) {
                if (serial > Layout.MAX_SERIAL) {
                    begun = begun.plusSeconds(1);
                    serial = 0;
                }
                path = layout.fileOf(source, begun, serial);
                try {
                    return new RecordingFile(disk.create(path), policy.gzip());
                } catch (FileAlreadyExistsException e) {
                    LOG.debug("{}: {} exists already", layout.output(), path);
                }
            }
        }

        void close() {
            lost.accept(pendingFrames);
            closeFile();
        }

        private void closeFile() {
            RecordingFile open = file;
            file = null;
            if (open != null) {
                try {
                    open.close();
                    if (open.size() == 0) {
                        Files.deleteIfExists(path);
                    }
                } catch (IOException e) {
                    LOG.warn("{}: cannot close {}: {}", layout.output(), path, DiskFaults.explain(e));
                }
            }
        }
    }
}
