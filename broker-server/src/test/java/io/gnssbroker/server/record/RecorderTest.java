package io.gnssbroker.server.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecorderTest {
    private static final String RELAY = """
            sources:
              base: tcp-listen://:0
            outputs:
              live: tcp-listen://:0
            """;

    @TempDir
    Path folder;

    private final FaultyDisk disk = new FaultyDisk();
    private int tow;

    @Test
    void eachSourceGetsASeriesWithWhatTheOutputSelects() throws Exception {
        List<Frame> epoch = epoch();
        Frame gga = Samples.gga(48, 11, 4);
        try (Rig rig = Rig.start("""
                sources:
                  base: tcp-listen://:0
                  rover: tcp-listen://:0
                outputs:
                  all: file://%1$s/all?gzip&rotate=1d
                  json: file://%1$s/json?topics=rover&format=json
                  sent: file://%1$s/sent?corrections=base&sender=9
                """, folder)) {
            rig.connect("base").send(epoch);
            rig.connect("rover").send(gga);
            Rig.until(() -> rig.link("base").traffic().framesReceived() == epoch.size()
                    && rig.link("rover").traffic().framesReceived() == 1);
            assertThat(rig.status("all").get("state").asString()).isEqualTo("up");
        }

        assertThat(Recorded.names(folder))
                .map(name -> name.replaceFirst("[0-9]{8}T[0-9]{6}Z", "TIME"))
                .containsExactly(
                        "all/base/base_TIME_000.all.bin.gz",
                        "all/rover/rover_TIME_000.all.bin.gz",
                        "json/rover/rover_TIME_000.json.jsonl",
                        "sent/base/base_TIME_000.sent.bin");
        assertThat(Recorded.bytes(folder.resolve("all/base"))).isEqualTo(Corpus.join(epoch));
        assertThat(Recorded.bytes(folder.resolve("all/rover"))).isEqualTo(gga.bytes());
        assertThat(new String(Recorded.bytes(folder.resolve("json")), StandardCharsets.UTF_8))
                .startsWith("{\"topic\":\"rover/nmea/GP/GGA\"")
                .hasLineCount(1);
        assertThat(Frames.split(Recorded.bytes(folder.resolve("sent"))))
                .map(Frame::sender)
                .containsExactly(9, 9, 9);
    }

    @Test
    void rtklibReadsARecording() throws Exception {
        String convbin = Needs.program("convbin");
        try (Rig rig = Rig.start(
                "sources: {base: 'file://%s?speed=max'}\noutputs: {logs: 'file://%s?rotate=1d'}",
                Corpus.path("rtk/base-msm7.rtcm3"), folder)) {
            Rig.until(() -> rig.status("base").get("ended").asBoolean());
        }
        String recording = Recorded.files(folder).get(0).toString();
        Path rinex = folder.resolve("base.obs");

        assertThat(run(
                        convbin,
                        "-r",
                        "rtcm3",
                        "-tr",
                        "2017/05/12",
                        "18:00:00",
                        "-v",
                        "3.03",
                        "-o",
                        rinex.toString(),
                        recording))
                .isZero();
        assertThat(Files.readAllLines(rinex))
                .filteredOn(line -> line.startsWith(">"))
                .hasSize(438);
    }

    @Test
    void aKilledBrokerLeavesCompleteFilesThatLackAtMostTheLastSecond() throws Exception {
        List<Frame> sent = new ArrayList<>();
        int mustHave = 0;
        try (Product broker = Product.ready(
                        "run",
                        "--http=off",
                        "--source=base=tcp-listen://:0",
                        "--output=plain=file://" + folder + "/plain",
                        "--output=packed=file://" + folder + "/packed?gzip");
                TcpPeer base =
                        TcpPeer.dial(new InetSocketAddress(InetAddress.getLoopbackAddress(), broker.port("base")))) {
            // The first file shows that all is loaded and running; from then on the clock counts.
            Rig.until(() -> send(base, sent) && Files.exists(folder.resolve("packed/base")));
            Rig.until(() -> send(base, sent) && Recorded.bytes(folder.resolve("plain")).length > 0);
            mustHave = Corpus.join(sent).length;
            long since = System.nanoTime();
            Rig.until(() -> send(base, sent) && System.nanoTime() - since > TimeUnit.SECONDS.toNanos(1));
            broker.signal("KILL");
            assertThat(broker.exitCode()).isEqualTo(128 + 9);
        }

        for (String output : List.of("plain", "packed")) {
            byte[] recorded = Recorded.bytes(folder.resolve(output));
            assertThat(recorded.length).isGreaterThanOrEqualTo(mustHave);
            assertThat(recorded)
                    .isEqualTo(
                            Corpus.join(sent.subList(0, Frames.split(recorded).size())));
        }
        assertThat(run(
                        Needs.program("gzip"),
                        "-t",
                        Recorded.files(folder.resolve("packed")).get(0).toString()))
                .isZero();
    }

    @Test
    void aFullDiskIsAFindingAndRecordingResumes() throws Exception {
        try (Rig rig = Rig.start(RELAY)) {
            Link logs = recordOnFaultyDisk(rig, "");
            fillAndFree(rig, logs, () -> disk.room = 5000, () -> disk.room = Long.MAX_VALUE);
        }
    }

    @Test
    void aRealDiskThatFillsUpIsAFindingAndRecordingResumes() throws Exception {
        assumeTrue(
                run(Needs.program("mount"), "-t", "tmpfs", "-o", "size=1m", "tmpfs", folder.toString()) == 0,
                "this test needs the right to mount a tmpfs");
        Path ballast = folder.resolve("ballast");
        try (Rig rig = Rig.start(RELAY + "  logs: file://%s?min-free=0&gzip\n", folder)) {
            fillAndFree(
                    rig,
                    rig.link("logs"),
                    () -> assertThatThrownBy(() -> Files.write(ballast, new byte[2 << 20]))
                            .isInstanceOf(IOException.class),
                    () -> assertThat(ballast.toFile().delete()).isTrue());
        } finally {
            assertThat(run(Needs.program("umount"), folder.toString())).isZero();
        }
    }

    private void fillAndFree(Rig rig, Link logs, Runnable fill, Runnable free) throws Exception {
        TcpPeer client = rig.connect("live");
        TcpPeer base = rig.connect("base");
        Path series = folder.resolve("base");
        List<Frame> sent = new ArrayList<>();
        Rig.until(() -> send(base, sent) && Files.exists(series));

        fill.run();
        Rig.until(() -> send(base, sent) && logs.findings().current().containsKey("disk-full"));
        assertThat(logs.state()).isEqualTo(Link.State.DOWN);
        client.expect(sent);

        free.run();
        Rig.until(() -> logs.findings().current().isEmpty());
        List<Frame> later = epoch();
        base.send(later);
        Rig.until(() -> rig.link("base").traffic().framesReceived() == sent.size() + later.size());
        rig.settle();
        rig.broker().hub().stop(List.of(logs));

        byte[] recorded = Recorded.bytes(series);
        List<Frame> frames = Frames.split(recorded);
        assertThat(recorded).isEqualTo(Corpus.join(frames)).endsWith(Corpus.join(later));
        assertThat(logs.traffic().framesDropped()).isPositive().isEqualTo(sent.size() + later.size() - frames.size());
    }

    @Test
    void aHangingDiskStallsNobodyElse() throws Exception {
        try (Rig rig = Rig.start(RELAY)) {
            disk.head.acquire();
            Link logs = recordOnFaultyDisk(rig, "?max-backlog=16KiB");
            TcpPeer client = rig.connect("live");
            TcpPeer base = rig.connect("base");
            List<Frame> sent = new ArrayList<>();

            Rig.until(() -> send(base, sent) && logs.findings().current().containsKey("disk-too-slow"));
            client.expect(sent);
            assertThat(rig.status("logs").get("frames_dropped").asLong()).isPositive();

            disk.head.release();
            Rig.until(() -> logs.findings().current().isEmpty());
            assertThat(Frames.split(Recorded.bytes(folder)))
                    .hasSize(sent.size() - (int) logs.traffic().framesDropped());
        }
    }

    @Test
    void aFolderThatCannotBeMadeIsAFindingUntilItCan() throws Exception {
        Path obstacle = Files.createFile(folder.resolve("logs"));
        try (Rig rig = Rig.start(RELAY + "  logs: file://%s\n", obstacle)) {
            Rig.until(() -> rig.link("logs").findings().current().containsKey("disk-failed"));
            assertThat(rig.status("logs").get("error").asString()).contains(obstacle + " is in the way");

            Files.delete(obstacle);
            Rig.until(() -> rig.link("logs").isUp());
            assertThat(obstacle).isEmptyDirectory();
        }
    }

    @Test
    void checkingAConfigTouchesNoFolder() throws IOException {
        Rig.check(RELAY + "  logs: file://" + folder + "/new?keep=30d&max-size=2GiB&min-free=1GiB&rotate=15m\n");
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource({
        "outputs, file://logs?rotate=7h, divide a day",
        "outputs, file://logs?max-size=100, all files together",
        "outputs, file://logs?speed=2, unknown key 'speed'",
        "outputs, file://, name a path",
        "sources, file://a.sbp?speed=0, expected max or a factor",
        "sources, file://a.sbp?keep=1d, unknown key 'keep'"
    })
    void badKeysAreRefusedWithTheirCause(String section, String url, String cause) {
        assertThatThrownBy(() -> Rig.check(section + ":\n  link: " + url)).hasMessageContaining(cause);
    }

    private Link recordOnFaultyDisk(Rig rig, String query) throws IOException {
        Config.Flags flags = new Config.Flags(null, List.of(), List.of("logs=file://" + folder + query), null);
        Hub hub = rig.broker().hub();
        Link logs = hub.plan(Config.read(flags, Map.of()).links().get(0), link -> new Recorder(link, folder, disk));
        hub.start(List.of(logs));
        return logs;
    }

    private List<Frame> epoch() {
        tow += 1000;
        return Samples.sbpEpoch(1228, tow, 3);
    }

    /** Sends one more epoch; true, so that it can be part of a condition that is polled. */
    private boolean send(TcpPeer base, List<Frame> sent) throws IOException {
        List<Frame> epoch = epoch();
        base.send(epoch);
        return sent.addAll(epoch);
    }

    private static int run(String... command) throws IOException, InterruptedException {
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor();
    }
}
