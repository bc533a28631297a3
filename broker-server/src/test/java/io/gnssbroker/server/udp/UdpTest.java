package io.gnssbroker.server.udp;

import static io.gnssbroker.server.testing.Rig.until;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Pty;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.UdpSocket;
import io.gnssbroker.server.testing.WebSocketPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UdpTest {
    private static final byte[] HELLO = "please send me the stream\n".getBytes(US_ASCII);
    private static final Frame GGA = Samples.gga(48, 11, 1);

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "[::1]"})
    void datagramsHoldWholeFramesAndStaySmallWhereTheFrameDoes(String host) throws Exception {
        List<Frame> frames = Corpus.frames("captures/ubx/f9p-config-debug.ubx");
        try (UdpSocket pushed = new UdpSocket(InetAddress.getByName(host));
                UdpSocket subscriber = new UdpSocket(InetAddress.getByName(host));
                Rig rig = Rig.start("""
                        sources: {base: "tcp-listen://%1$s:0"}
                        outputs: {push: "udp://%1$s:%2$d", pull: "udp-listen://%1$s:0"}
                        """, host, pushed.port())) {
            subscriber.send(rig.address("pull"), new byte[1]);
            until(() -> rig.link("pull").connections().size()
                            + rig.link("push").connections().size()
                    == 2);

            rig.connect("base").send(frames);

            for (UdpSocket socket : List.of(pushed, subscriber)) {
                socket.expect(frames);
                assertThat(socket.datagrams())
                        .anyMatch(datagram -> datagram.length > 1400)
                        .allSatisfy(datagram -> {
                            List<Frame> inside = Frames.split(datagram);
                            assertThat(Corpus.join(inside)).hasSameSizeAs(datagram);
                            assertThat(datagram.length <= 1400 || inside.size() == 1)
                                    .isTrue();
                        });
            }
        }
    }

    @Test
    void eachPeerIsFramedApartAndCanBeSentCorrections() throws Exception {
        try (UdpSocket first = new UdpSocket();
                UdpSocket second = new UdpSocket();
                Rig rig = Rig.start("""
                        sources:
                          base: "tcp-listen://:0"
                          rovers: "udp-listen://:0?corrections=base"
                        """)) {
            WebSocketPeer web = rig.stream("topic=rovers");
            byte[] bytes = GGA.bytes();
            for (byte[] half : List.of(Arrays.copyOf(bytes, 20), Arrays.copyOfRange(bytes, 20, bytes.length))) {
                first.send(rig.address("rovers"), half);
                second.send(rig.address("rovers"), half);
            }

            assertThat(List.of(
                            web.next().get("peer").asString(),
                            web.next().get("peer").asString()))
                    .containsExactly("127.0.0.1:" + first.port(), "127.0.0.1:" + second.port());
            rig.connect("base").send(Samples.sbpEpoch(1, 1000, 2));
            second.expect(Samples.sbpEpoch(1, 1000, 2));
        }
    }

    @Test
    void anAddressThatMayBeForgedGetsNoMoreThanItSentUntilItAnswers() throws Exception {
        try (UdpSocket victim = new UdpSocket();
                UdpSocket honest = new UdpSocket();
                Rig rig = Rig.start("""
                        sources: {base: "tcp-listen://:0"}
                        outputs: {pull: "udp-listen://:0?verify=always"}
                        """)) {
            victim.send(rig.address("pull"), new byte[1]);
            victim.send(rig.address("pull"), HELLO);
            honest.send(rig.address("pull"), HELLO);
            until(() -> honest.size() > 0);
            byte[] line = honest.bytes();
            victim.send(rig.address("pull"), line);
            honest.send(rig.address("pull"), line);
            until(() -> !rig.link("pull").connections().isEmpty());

            rig.connect("base").send(GGA);

            until(() -> honest.frames().size() == 1);
            assertThat(rig.link("pull").connections()).hasSize(1);
            assertThat(victim.datagrams()).singleElement().matches(reply -> reply.length <= HELLO.length);
        }
    }

    @Test
    void aLeaseEndsUnlessItIsRenewedAndAllowKeepsOthersOut() throws Exception {
        try (UdpSocket peer = new UdpSocket();
                Rig rig = Rig.start("""
                        outputs:
                          brief: "udp-listen://:0?lease=500ms"
                          closed: "udp-listen://:0?allow=127.0.0.2"
                        """)) {
            peer.send(rig.address("brief"), HELLO);
            peer.send(rig.address("closed"), HELLO);

            until(() -> rig.status("brief").get("connections_opened").asInt() == 1
                    && rig.link("brief").connections().isEmpty());
            assertThat(rig.status("closed").get("connections_refused").asInt()).isOne();
            assertThat(rig.status("closed").get("connections_opened").asInt()).isZero();
        }
    }

    @Test
    void multicastAndBroadcastOutputsReachTheirSources(@TempDir Path folder) throws Exception {
        // Such addresses are not loopback's, so this broker gets a network of its own, with a cable that leads nowhere.
        List<String> isolated = List.of(
                Needs.program("unshare"),
                "--net",
                "--map-root-user",
                "sh",
                "-c",
                """
                ip=%s; $ip link set lo up && $ip link add near type veth peer name far && $ip address add 192.0.2.1/24 \
                broadcast + dev near && $ip link set near up && $ip link set far up && exec "$@\"""".formatted(Needs.program("ip")),
                "sh");
        if (new ProcessBuilder(Stream.concat(isolated.stream(), Stream.of("true"))
                                .toList())
                        .start()
                        .waitFor()
                != 0) {
            throw Needs.missing("the right to make a network namespace");
        }
        try (Pty grouped = new Pty(folder.resolve("grouped"));
                Pty shouted = new Pty(folder.resolve("shouted"));
                Product broker = new Product(
                        isolated,
                        List.of(),
                        "run",
                        "--http",
                        "off",
                        "--source",
                        "base=sim://base",
                        "--output",
                        "udp://239.255.77.1:5000?interface=near&ttl=2&topics=base",
                        "--source",
                        "grouped=udp://239.255.77.1:5000",
                        "--output",
                        "udp://192.0.2.255:5001?topics=base",
                        "--source",
                        "shouted=udp-listen://0.0.0.0:5001",
                        "--output",
                        "serial://" + folder + "/grouped?topics=grouped",
                        "--output",
                        "serial://" + folder + "/shouted?topics=shouted")) {
            Rig.patiently()
                    .untilAsserted(() -> assertThat(List.of(grouped.frames(), shouted.frames()))
                            .as("%s", broker.text())
                            .allMatch(frames -> frames.stream().anyMatch(frame -> frame.type() == Samples.MSG_OBS)));
        }
    }

    @Test
    void aFrameTooLargeForADatagramIsDroppedAndCounted() throws Exception {
        try (UdpSocket socket = new UdpSocket();
                Rig rig = Rig.start(
                        "sources: {phone: 'tcp-listen://:0'}\noutputs: {push: 'udp://127.0.0.1:%d'}", socket.port())) {
            until(() -> rig.link("push").isUp());

            rig.connect("phone").send(Frames.ne(0x300, Unpooled.wrappedBuffer(new byte[100_000]), true), GGA);

            socket.expect(List.of(GGA));
            assertThat(rig.status("push").get("frames_dropped").asInt()).isOne();
        }
    }
}
