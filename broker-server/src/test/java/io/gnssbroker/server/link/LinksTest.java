package io.gnssbroker.server.link;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Pty;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinksTest {
    private static final Frame GGA = Samples.gga(48, 11, 1);

    @TempDir
    Path folder;

    @Test
    void aSourceThatSendsOnlyNoiseIsReopenedButASilentRoverIsNot() throws Exception {
        try (ServerSocket noisy = TcpPeer.listen(0);
                ServerSocket quiet = TcpPeer.listen(0);
                Rig rig = Rig.start("""
                        sources:
                          base: "tcp://localhost:%d?timeout=300ms"
                          rover: "tcp://127.0.0.1:%d?corrections=base"
                        """, noisy.getLocalPort(), quiet.getLocalPort())) {
            TcpPeer rover = rig.own(new TcpPeer(quiet.accept()).reading());
            for (int i = 0; i < 2; i++) {
                TcpPeer base = rig.own(new TcpPeer(noisy.accept()).reading());
                base.send("noise");
                until(base::hasEnded);
            }

            assertThat(rover.hasEnded()).isFalse();
            assertThat(rig.status("base").get("state").asString()).isEqualTo("waiting");
            assertThat(rig.get("/readyz").statusCode()).isEqualTo(503);
        }
    }

    @Test
    void anOutputDialsOverIpv6UntilItIsAnswered() throws Exception {
        InetAddress six = NetUtil.LOCALHOST6;
        int port;
        try (ServerSocket probe = new ServerSocket(0, 1, six)) {
            port = probe.getLocalPort();
        }
        try (Rig rig = Rig.start("sources: {base: 'tcp-listen://[::1]:0'}\noutputs: {push: 'tcp://[::1]:%d'}", port)) {
            until(() -> rig.link("push").state() == Link.State.DOWN);
            assertThat(rig.link("push").findings().current().get("unreachable"))
                    .contains("[::1]:" + port + ": Connection refused.");

            try (ServerSocket server = new ServerSocket(port, 1, six)) {
                TcpPeer far = rig.own(rig.served("push", () -> new TcpPeer(server.accept()).reading()));
                rig.connect("base").send(GGA);

                far.expect(List.of(GGA));
                assertThat(rig.link("push").findings().current()).isEmpty();
                assertThat(rig.get("/readyz").statusCode()).isEqualTo(200);
            }
        }
    }

    @Test
    void receiversOnOneListenerAreFramedApartAndAnOutputsClientsAreNeverPublished() throws Exception {
        try (Rig rig = Rig.start("sources: {base: 'tcp-listen://:0'}\noutputs: {all: 'tcp-listen://:0'}")) {
            TcpPeer client = rig.connect("all");
            TcpPeer first = rig.connect("base");
            TcpPeer second = rig.connect("base");
            Frame other = Samples.sbp(0xFFFF, 1, new byte[4]);

            client.send(other, other);
            first.send(Arrays.copyOf(GGA.bytes(), 30));
            until(() -> rig.link("base").traffic().bytesReceived() == 30);
            second.send(other);
            client.expect(List.of(other));
            first.send(Arrays.copyOfRange(GGA.bytes(), 30, GGA.length()));

            client.expect(List.of(other, GGA));
            assertThat(first.size() + second.size()).isZero();
        }
    }

    @Test
    void rawBytesCrossTwoSerialPortsUnchanged() throws Exception {
        byte[] bytes = new byte[20_000];
        new Random(1).nextBytes(bytes);
        try (Pty in = new Pty(folder.resolve("in"));
                Pty out = new Pty(folder.resolve("out"));
                Rig rig = Rig.start("""
                        sources: {septentrio: "serial://%1$s/in?protocols=raw"}
                        outputs: {logger: "serial://%1$s/out?topics=septentrio/raw/-/-"}
                        """, folder)) {
            until(() -> !rig.link("septentrio").connections().isEmpty()
                    && rig.link("logger").isUp());
            rig.settle();

            in.send(bytes);

            out.expect(bytes);
        }
    }

    @Test
    void aSerialOutputThatCannotKeepUpDropsWholeFramesAndStaysOpen() throws Exception {
        Path port = folder.resolve("port");
        // Nobody reads this socat's output until the end, so the port fills.
        Process socat = new ProcessBuilder(Needs.program("socat"), "pty,raw,echo=0,link=" + port, "stdio").start();
        until(() -> Files.exists(port));
        try (Rig rig =
                Rig.start("sources: {base: 'tcp-listen://:0'}\noutputs: {radio: 'serial://%s?baud=9600'}", port)) {
            until(() -> rig.link("radio").isUp());
            List<Frame> frames = new ArrayList<>();
            for (int tow = 0; tow < 1000; tow++) {
                frames.addAll(Samples.sbpEpoch(1, tow, 5));
            }

            rig.connect("base").send(frames);

            until(() -> rig.status("radio").get("frames_sent").asInt()
                            + rig.link("radio").traffic().framesDropped()
                    == 5000);
            int sent = rig.status("radio").get("frames_sent").asInt();
            byte[] got = socat.getInputStream().readNBytes(sent * 240);
            assertThat(sent).isBetween(1, 4000);
            assertThat(Corpus.join(Frames.split(got))).hasSameSizeAs(got);
            assertThat(rig.status("radio").get("connections_opened").asInt()).isOne();
        } finally {
            socat.destroy();
        }
    }

    @Test
    void aPortThatAnotherBrokerHoldsIsBusyUntilItIsFree() throws Exception {
        try (Pty pty = new Pty(folder.resolve("port"));
                Rig second = Rig.start("sources: {}")) {
            String url = "serial://" + folder + "/port?timeout=off";
            try (Product first = Product.ready("run", "--http", "off", "--source", "base=" + url)
                    .awaitLog("base: opened")) {
                second.reload("sources: {base: '%s'}", url);

                until(() -> second.link("base").findings().current().containsKey("port-busy"));
            }
            until(() -> !second.link("base").connections().isEmpty());
            assertThat(second.link("base").findings().current()).doesNotContainKey("port-busy");
        }
    }

    @Test
    void aClientThatKeepsFallingBehindAndCatchingUpGetsEveryByteInOrder() throws Exception {
        Random random = new Random(9);
        try (Rig rig = Rig.start("""
                sources: {base: "tcp-listen://:0"}
                outputs: {all: "tcp-listen://:0"}
                """)) {
            TcpPeer base = rig.connect("base");
            TcpPeer client = rig.own(rig.served("all", () -> TcpPeer.dialThin(rig.address("all"))));
            Connection connection = rig.link("all").connections().iterator().next();
            Network.keepSendQueueShort(connection.channel());

            for (int round = 0, tow = 0; round < 8; round++) {
                // Until the kernel takes only a part of some read, and then a little more.
                List<Frame> frames = new ArrayList<>();
                for (int more = 3; more > 0; more -= connection.backlog() > 0 ? 1 : 0) {
                    List<Frame> epoch = Samples.sbpEpoch(7, tow++, 1 + random.nextInt(15));
                    frames.addAll(epoch);
                    long sent = connection.loop().submit(connection::bytesSent).get();
                    base.send(epoch);
                    Rig.patiently()
                            .pollInterval(Duration.ofMillis(1))
                            .until(() -> connection
                                            .loop()
                                            .submit(connection::bytesSent)
                                            .get()
                                    > sent);
                }
                byte[] bytes = Corpus.join(frames);
                assertThat(client.socket().getInputStream().readNBytes(bytes.length))
                        .isEqualTo(bytes);
                until(() -> connection.backlog() == 0);
            }
        }
    }

    @Test
    void aListenerAdmitsOnlyItsAllowedRanges() throws Exception {
        try (Rig rig = Rig.start(
                "outputs: {near: 'tcp-listen://:0?allow=::1,127.0.0.0/8', far: 'tcp-listen://:0?allow=192.0.2.0/24'}")) {
            TcpPeer refused = rig.own(TcpPeer.dial(rig.address("far")).reading());

            until(refused::hasEnded);
            assertThat(rig.connect("near").hasEnded()).isFalse();
            assertThat(rig.status("far").get("connections_refused").asInt()).isOne();
        }
    }
}
