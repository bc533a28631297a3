package io.gnssbroker.server.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
    private static final String REPLAY = """
            sources:
              base: file://%s
            outputs:
              out: tcp-listen://:0%s
            """;

    @TempDir
    Path folder;

    @Test
    void fullSpeedStartsWithTheFirstSubscriberAndCountsTheDamage() throws Exception {
        String name = "captures/mixed/m8p-base-lossy-serial.bin";
        byte[] frames = Corpus.join(Corpus.frames(name));
        try (Rig rig = Rig.start(REPLAY, Corpus.path(name) + "?speed=max", "")) {
            Link base = rig.link("base");
            Rig.until(() -> base.transport().awaitsSubscriber());
            assertThat(base.traffic().framesReceived()).isZero();

            rig.connect("out").expect(frames);
            Rig.until(() -> rig.status("base").get("ended").asBoolean());
            assertThat(base.traffic().bytesReceived()).isEqualTo(Corpus.bytes(name).length);
            assertThat(base.traffic().bytesSkipped()).isEqualTo(Corpus.bytes(name).length - frames.length);
            assertThat(base.state()).isEqualTo(Link.State.WAITING);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"?max-backlog=64KiB", "?corrections=base&max-age=100ms"})
    void fullSpeedWaitsForAClientThatStallsAndLosesNothing(String keys) throws Exception {
        // More than the kernel would buffer, which for a rover is little.
        List<Frame> frames = epochs(0, keys.contains("corrections") ? 400 : 12_000, 1000);
        try (Rig rig = Rig.start(REPLAY, write("long.sbp", frames) + "?speed=max", keys)) {
            TcpPeer client = rig.own(rig.served("out", () -> TcpPeer.dialThin(rig.address("out"))));
            long[] freeAt = {System.nanoTime()};
            Rig.until(() -> {
                boolean behind = rig.broker()
                        .hub()
                        .ask(rig.link("out").connections(), Connection::isBehind)
                        .get(0);
                freeAt[0] = behind ? freeAt[0] : System.nanoTime();
                return System.nanoTime() - freeAt[0] > TimeUnit.MILLISECONDS.toNanos(400);
            });
            assertThat(rig.link("base").traffic().framesReceived()).isLessThan(frames.size());

            client.reading().expect(frames);
        }
    }

    @Test
    void aReplayIsNeverAheadOfTheStreamsOwnTimeAndLoops() throws Exception {
        List<Frame> frames = epochs(0, 5, 400);
        Path file = write("short.sbp", frames);
        long start = System.nanoTime();
        try (Rig rig = Rig.start(REPLAY, file + "?speed=2&loop", "?corrections=base")) {
            TcpPeer rover = rig.connect("out");
            Rig.until(() -> rover.frames().size() > 2 * frames.size());

            // Two whole passes of 2 s at double speed, and the start of a third.
            assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(TimeUnit.SECONDS.toNanos(2));
            assertThat(rover.bytes()).containsSequence(Corpus.join(frames));
        }
    }

    @Test
    void aFolderIsPlayedInOrderWithItsGzipFilesEvenOneCutShort() throws Exception {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(packed, true)) {
            gzip.write(Corpus.join(epochs(10, 10, 1000)));
            gzip.flush();
            Files.write(folder.resolve("2.bin.gz"), packed.toByteArray());
        }
        Files.write(folder.resolve("4.bin.gz"), packed.toByteArray());
        Files.writeString(folder.resolve("0-notes.txt"), "on the roof");
        write("3.bin", epochs(20, 10, 1000));
        write("1.bin", epochs(0, 10, 1000));
        List<Frame> all = epochs(0, 30, 1000);
        all.addAll(epochs(10, 10, 1000));

        try (Rig rig = Rig.start(REPLAY, folder + "?speed=max", "")) {
            rig.connect("out").expect(all);
        }
        try (Rig rig = Rig.start(REPLAY, folder + "/2.bin.gz?speed=max", "")) {
            rig.connect("out").expect(epochs(10, 10, 1000));
            Rig.until(() -> rig.status("base").get("ended").asBoolean());
            assertThat(rig.link("base").findings().current()).isEmpty();
        }
    }

    @Test
    void aFileThatIsMissingOrHoldsNoFramesIsAFindingUntilItIsRight() throws Exception {
        Path file = folder.resolve("later.sbp");
        try (Rig rig = Rig.start(REPLAY, file + "?speed=max", "")) {
            Link base = rig.link("base");
            TcpPeer client = rig.connect("out");
            Rig.until(() -> base.findings().current().toString().matches(".file-unreadable=.*there is no file.*"));
            Files.writeString(file, "just some words");
            Rig.until(() -> base.findings().current().toString().contains("plain text"));

            Files.delete(file);
            Files.move(write("ready.sbp", epochs(0, 3, 1000)), file);
            client.expect(epochs(0, 3, 1000));
            assertThat(base.findings().current()).isEmpty();
        }
    }

    /** The lengths are from the first and last times in each capture, as other decoders read them. */
    @ParameterizedTest
    @CsvSource({"rtk/base.sbp, 438", "rtk/base-msm7.rtcm3, 437", "rtk/base-legacy.rtcm3, 437", "rtk/rover.sbp, 439"})
    void theClockFollowsRealStreams(String capture, double seconds) {
        StreamClock clock = new StreamClock();
        Corpus.frames(capture).forEach(clock::accept);
        assertThat(clock.elapsed() / 1000.0).isCloseTo(seconds, within(2.0));
    }

    @Test
    void theClockCrossesTheEndOfTheWeekAndLeavesOutGapsAndJumps() {
        StreamClock clock = new StreamClock();
        for (int tow : new int[] {604_798_500, 604_799_500, 500, 7_200_000, 7_201_000, 5000, 6000}) {
            Samples.sbpEpoch(1, tow, 2).forEach(clock::accept);
            Samples.rtcmEpoch(1, tow + 18_000, 2).forEach(clock::accept);
        }
        assertThat(clock.elapsed()).isEqualTo(4000);
    }

    @Test
    void theClockReadsNmeaOverMidnight() {
        StreamClock clock = new StreamClock();
        for (String time : List.of("235959.50", "", "000000.00", "000000.50")) {
            clock.accept(Frames.nmea("GPGGA," + time + ",,,,,0,00,,,M,,M,,"));
            clock.accept(Frames.nmea("GPRMC"));
        }
        assertThat(clock.elapsed()).isEqualTo(1000);
    }

    @Test
    void aStreamWithNoTimeGoesAtTheRateOfASerialPort() {
        Pace pace = new Pace(1);
        Frame ephemeris = Samples.rtcm(1019, 1, 58);
        long due = 0;
        for (int bytes = 0; bytes <= 115_200; bytes += ephemeris.length()) {
            due = pace.due(ephemeris);
        }
        assertThat(due).isEqualTo(TimeUnit.SECONDS.toNanos(10));
    }

    private static List<Frame> epochs(int first, int count, int stepMillis) {
        List<Frame> frames = new ArrayList<>();
        for (int i = first; i < first + count; i++) {
            frames.addAll(Samples.sbpEpoch(1228, 1000 + i * stepMillis, 3));
        }
        return frames;
    }

    private Path write(String name, List<Frame> frames) throws IOException {
        return Files.write(folder.resolve(name), Corpus.join(frames));
    }
}
