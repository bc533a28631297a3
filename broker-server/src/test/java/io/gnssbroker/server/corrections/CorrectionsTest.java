package io.gnssbroker.server.corrections;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.geo.Position;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CorrectionsTest {
    private static final Position HERE = Position.ofDegrees(48, 11, 500);

    @TempDir
    Path folder;

    @Test
    void rtklibFixesAsOftenFromARelayedBase() throws Exception {
        Path relayed = relay("rtk/base-msm7.rtcm3", "");

        run(
                "convbin",
                "-r",
                "rtcm3",
                "-tr",
                "2017/05/12",
                "18:00:00",
                "-v",
                "3.03",
                "-od",
                "-os",
                "-o",
                "got.obs",
                relayed);
        run(
                "rnx2rtkp",
                "-k",
                Corpus.path("rtk/rtk.conf"),
                "-o",
                "got.pos",
                Corpus.path("rtk/rover.obs"),
                "got.obs",
                Corpus.path("rtk/rover.nav"));

        assertThat(Files.readAllLines(folder.resolve("got.pos")))
                .filteredOn(line -> !line.startsWith("%"))
                .hasSize(400)
                .filteredOn(line -> line.split("[\\s,]+", -1)[5].equals("1"))
                .hasSize(386);
    }

    @Test
    void rtklibReadsEveryEpochWhenTheLastMessageOfEachIsExcluded() throws Exception {
        String capture = "captures/rtcm3/gmsd-2012-msm7.rtcm3";
        Path thinned = relay(capture, "&exclude=1127");

        assertThat(Frames.split(Files.readAllBytes(thinned))).noneMatch(frame -> frame.type() == 1127);
        assertThat(epochsIn(thinned)).isEqualTo(epochsIn(Corpus.path(capture))).isEqualTo(257);
    }

    @Test
    void aRoverFailsOverAndItsLinkTellsOfIt() throws Exception {
        try (Rig rig = Rig.start("""
                sources: {a: "tcp-listen://:0", b: "tcp-listen://:0"}
                outputs: {rovers: "tcp-listen://:0?corrections=a,b"}
                """)) {
            TcpPeer rover = rig.connect("rovers");
            TcpPeer b = rig.connect("b");
            rig.connect("a").send(Samples.sbpEpoch(1, 0, 2));
            rover.expect(Samples.sbpEpoch(1, 0, 2));
            b.send(Samples.sbpPosition(2, HERE));

            int[] tow = {0};
            until(() -> {
                b.send(Samples.sbpEpoch(2, tow[0] += 1000, 2));
                return rover.frames().size() >= 5;
            });

            assertThat(rover.frames().subList(2, 5)).allMatch(frame -> frame.sender() == 2);
            assertThat(rover.frames().get(2).type()).isEqualTo(Samples.MSG_BASE_POS_ECEF);
            assertThat(rig.get("/metrics").body())
                    .contains("gnss_broker_active_base{base=\"b\",link=\"rovers\",role=\"output\"} 1.0")
                    .contains("gnss_broker_base_switches_total{link=\"rovers\",role=\"output\"} 1.0")
                    .contains("gnss_broker_epochs_dropped_total{link=\"rovers\",role=\"output\"} 0.0")
                    .contains("gnss_broker_epochs_sent_total{", "gnss_broker_age_at_sending_seconds{");
        }
    }

    @Test
    void twoBrokersWiredToEachOtherRepeatNothing() throws Exception {
        String config = """
                sources: {in: "tcp-listen://:0"}
                outputs: {rovers: "tcp-listen://:0?corrections=in" %s}
                """;
        try (Rig one = Rig.start(config, "");
                Rig two = Rig.start(config, "")) {
            one.reload(config, ", across: 'tcp://127.0.0.1:" + two.port("in") + "?corrections=in'");
            two.reload(config, ", across: 'tcp://127.0.0.1:" + one.port("in") + "?corrections=in'");
            until(() -> one.link("in").connections().size()
                            + two.link("in").connections().size()
                    == 2);
            until(() -> one.link("across").isUp() && two.link("across").isUp());
            List<TcpPeer> rovers = List.of(one.connect("rovers"), two.connect("rovers"));
            TcpPeer base = one.connect("in");

            List<Frame> sent = new ArrayList<>();
            for (int tow = 0; tow < 10_000; tow += 1000) {
                List<Frame> frames =
                        new ArrayList<>(List.of(Samples.rtcmPosition(1, HERE), Samples.rtcm(1019, 64, 61)));
                frames.addAll(Samples.rtcmEpoch(1, tow, 2));
                sent.addAll(frames);
                base.send(frames);
                until(() -> one.link("in").traffic().framesReceived() >= 2L * sent.size());
                rovers.forEach(rover -> rover.expect(sent));
            }

            assertThat(two.link("in").traffic().framesReceived()).isEqualTo(sent.size());
        }
    }

    @Test
    void anOutputWithTopicsAndCorrectionsGetsEachFrameOnce() throws Exception {
        try (Rig rig = Rig.start(
                "sources: {base: 'tcp-listen://:0'}\noutputs: {both: 'tcp-listen://:0?corrections=base&topics=base'}")) {
            TcpPeer client = rig.connect("both");
            List<Frame> frames = new ArrayList<>(Samples.sbpEpoch(1, 0, 2));
            frames.add(Samples.gga(1, 2, 1));

            rig.connect("base").send(frames);

            client.expect(frames);
        }
    }

    private Path relay(String capture, String keys) throws Exception {
        try (Rig rig = Rig.start(
                "sources: {base: 'tcp-listen://:0'}\noutputs: {rovers: 'tcp-listen://:0?corrections=base&max-age=60s%s'}",
                keys)) {
            TcpPeer rover = rig.connect("rovers");
            // A message that no capture has, to know the end by.
            Frame end = Samples.rtcm(4001, 0, 4);
            TcpPeer base = rig.connect("base");
            base.send(Corpus.bytes(capture));
            base.send(end);
            until(() -> rover.frames().stream().anyMatch(frame -> frame.type() == end.type()));
            return Files.write(folder.resolve("relayed.rtcm3"), rover.bytes());
        }
    }

    private long epochsIn(Path rtcm) throws Exception {
        run("convbin", "-r", "rtcm3", "-tr", "2012/10/14", "00:00:00", "-v", "3.03", "-o", "count.obs", rtcm);
        return Files.readAllLines(folder.resolve("count.obs")).stream()
                .filter(line -> line.startsWith(">"))
                .count();
    }

    private void run(String program, Object... args) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(Needs.program(program)));
        List.of(args).forEach(arg -> command.add(arg.toString()));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(process.waitFor()).as(program).isZero();
    }
}
