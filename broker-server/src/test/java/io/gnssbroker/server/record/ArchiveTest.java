package io.gnssbroker.server.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveTest {
    private static final Instant START = Instant.parse("2026-01-05T09:59:58.700Z");
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Policy PLAIN = new Policy(HOUR, false, Duration.ZERO, Policy.NO_LIMIT, 0);

    @TempDir
    Path folder;

    private final FaultyDisk disk = new FaultyDisk();
    private final AtomicLong lost = new AtomicLong();

    @Test
    void namesAndLayoutNeverChange() throws IOException {
        try (Archive archive = open(PLAIN)) {
            write(archive, "base", START, 1);
            write(archive, "base", START.plusSeconds(1), 2);
            write(archive, "base", START.plusMillis(1300), 3);
            write(archive, "..", START.plusSeconds(3), 4);
        }
        try (Archive restarted = open(PLAIN)) {
            write(restarted, "base", START.plusSeconds(2), 5);
        }

        assertThat(Recorded.names(folder))
                .containsExactly(
                        "%2E./%2E._20260105T100001Z_000.logs.bin",
                        "base/base_20260105T095958Z_000.logs.bin",
                        "base/base_20260105T100000Z_000.logs.bin",
                        "base/base_20260105T100000Z_001.logs.bin");
        assertThat(folder.resolve("base/base_20260105T095958Z_000.logs.bin")).hasBinaryContent(new byte[] {1, 2});
        assertThat(Recorded.bytes(folder)).containsExactly(4, 1, 2, 3, 5);
    }

    @Test
    void aDateThatJumpsBackOverwritesNothing() throws IOException {
        try (Archive archive = open(PLAIN)) {
            write(archive, "base", START, 1);
            write(archive, "base", START.plus(HOUR), 2);
            write(archive, "base", START, 3);
        }
        assertThat(Recorded.bytes(folder)).containsExactly(1, 3, 2);
    }

    @Test
    void keepDeletesOnlyThisOutputsOldFiles() throws IOException {
        List<String> kept = List.of(
                "base/base_20200101T000000Z_000.logs.bin.bak",
                "base/base_20200101T000000Z_000.other.bin",
                "base/notes.txt",
                "base_20200101T000000Z_000.logs.bin",
                "saved/base_20200101T000000Z_000.logs.bin");
        for (String name : kept) {
            plant(name, START.minus(Duration.ofDays(90)));
        }
        plant("base/base_20200101T000000Z_000.logs.bin", START.minus(Duration.ofDays(31)));
        plant("gone/gone_20200101T000000Z_000.logs.jsonl.gz", START.minus(Duration.ofDays(31)));
        Path young = plant("base/base_20200102T000000Z_000.logs.bin", START.minus(Duration.ofDays(29)));
        Path link = Files.createSymbolicLink(folder.resolve("base/base_20200103T000000Z_000.logs.bin"), young);

        try (Archive archive = open(new Policy(HOUR, false, Duration.ofDays(30), Policy.NO_LIMIT, 0))) {
            archive.flush(START);
            assertThat(young).exists();
            archive.flush(START.plus(Duration.ofDays(36_500)));
        }

        assertThat(Recorded.names(folder)).isEqualTo(kept);
        assertThat(link).isSymbolicLink();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void maxSizeKeepsTheNewestWithNoGap(boolean gzip) throws IOException {
        Random random = new Random(7);
        ByteArrayOutputStream sent = new ByteArrayOutputStream();
        try (Archive archive = open(new Policy(HOUR, gzip, Duration.ZERO, 64_000, 0))) {
            for (int i = 0; i < 600; i++) {
                Instant now = START.plusMillis(10L * i);
                archive.add("base", now, random(random, sent), 1);
                if (random.nextInt(10) == 0) {
                    archive.flush(now);
                    assertThat(sizeOnDisk()).isEqualTo(archive.size()).isLessThanOrEqualTo(64_000);
                }
            }
            archive.flush(START.plusSeconds(6));
        }
        byte[] kept = Recorded.bytes(folder);
        assertThat(kept.length).isGreaterThan(48_000);
        assertThat(kept).isEqualTo(Arrays.copyOfRange(sent.toByteArray(), sent.size() - kept.length, sent.size()));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void filesAreCompleteAfterEveryWriteEvenOneThatFails(boolean gzip) throws IOException {
        Random random = new Random(11);
        ByteArrayOutputStream written = new ByteArrayOutputStream();
        int failures = 0;
        try (Archive archive = open(new Policy(HOUR, gzip, Duration.ZERO, Policy.NO_LIMIT, 0))) {
            for (int i = 0; i < 120; i++) {
                disk.room = random.nextInt(4) == 0 ? random.nextInt(3000) : Long.MAX_VALUE;
                Instant now = START.plusSeconds(i);
                byte[] frames = random(random, new ByteArrayOutputStream());
                try {
                    archive.add("base", now, frames, 1);
                    archive.flush(now);
                    written.writeBytes(frames);
                } catch (IOException full) {
                    failures++;
                    archive.close();
                }
                assertThat(Recorded.bytes(folder)).isEqualTo(written.toByteArray());
            }
        }
        assertThat(failures).isPositive().isEqualTo(lost.get());
    }

    @Test
    void aFileDeletedWhileItIsWrittenIsBegunAgain() throws IOException {
        try (Archive archive = open(PLAIN)) {
            write(archive, "base", START, 1);
            Files.delete(Recorded.files(folder).get(0));
            Files.delete(folder.resolve("base"));
            write(archive, "base", START.plusMillis(500), 2);
        }
        assertThat(Recorded.bytes(folder)).containsExactly(2);
    }

    @Test
    void nothingIsWrittenBelowTheFloorAndNothingDeletedForIt() throws IOException {
        Path old = plant("base/base_20200101T000000Z_000.logs.bin", Instant.EPOCH);
        try (Archive archive = open(new Policy(HOUR, false, Duration.ZERO, Policy.NO_LIMIT, 1L << 60))) {
            assertThatThrownBy(() -> archive.probe(START)).isInstanceOf(Archive.FullException.class);
            assertThatThrownBy(() -> write(archive, "base", START, 1)).hasMessageContaining("min-free");
        }
        assertThat(Recorded.files(folder)).containsExactly(old);
        assertThat(lost).hasValue(1);
    }

    private Archive open(Policy policy) {
        return new Archive(new Layout(folder, "logs", policy.gzip() ? "bin.gz" : "bin"), policy, disk, lost::addAndGet);
    }

    private static void write(Archive archive, String source, Instant now, int value) throws IOException {
        archive.add(source, now, new byte[] {(byte) value}, 1);
        archive.flush(now);
    }

    private static byte[] random(Random random, ByteArrayOutputStream copy) {
        byte[] bytes = new byte[1 + random.nextInt(1000)];
        random.nextBytes(bytes);
        copy.writeBytes(bytes);
        return bytes;
    }

    private Path plant(String name, Instant modified) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.setLastModifiedTime(Files.writeString(file, "x"), FileTime.from(modified));
    }

    private long sizeOnDisk() throws IOException {
        return Recorded.files(folder).stream()
                .mapToLong(file -> file.toFile().length())
                .sum();
    }
}
