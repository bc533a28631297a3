package io.gnssbroker.server;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Pty;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.server.testing.UdpSocket;
import io.gnssbroker.server.testing.WebSocketPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EndToEndTest {
    private static final String BASE = "captures/sbp/piksi-multi-2020-base.sbp";

    @TempDir
    Path folder;

    @Test
    void aRealBaseOnAPtyReachesEveryKindOfClientAndARoverOnAnother() throws Exception {
        Set<Integer> corrections = Rig.JSON
                .readTree(Needs.shared("specs/sbp-layouts.json"))
                .get("messages")
                .valueStream()
                .filter(message -> message.get("role").asString().equals("correction"))
                .map(message -> message.get("dec").asInt())
                .collect(Collectors.toSet());
        try (Pty base = new Pty(folder.resolve("base"));
                Pty rover = new Pty(folder.resolve("rover"));
                UdpSocket udp = new UdpSocket();
                Rig rig = Rig.start("""
                        sources:
                          base: {url: "serial://%s/base", timeout: 60s}
                          rover: {url: "serial://%s/rover", baud: 921600, corrections: base, max-age: 60s}
                        outputs:
                          tcp: {url: "tcp-listen://:0", topics: [base/sbp/*/MSG_OBS, base/sbp/*/msg_pos_llh]}
                          udp: {url: "udp://127.0.0.1:%d", topics: "*/sbp/*/0x0102"}
                        """, folder, folder, udp.port())) {
            TcpPeer tcp = rig.connect("tcp");
            WebSocketPeer web = rig.stream("format=raw&topic=base/sbp/*/65535&topic=base/sbp/*/MSG_BASE_POS_ECEF");
            until(() -> List.of("base", "rover", "udp").stream()
                    .noneMatch(name -> rig.link(name).connections().isEmpty()));
            rig.settle();

            base.send(Corpus.bytes(BASE));

            tcp.expect(framesOfType(type -> type == 0x4A || type == 0x20A));
            udp.expect(framesOfType(type -> type == 0x102));
            web.expect(framesOfType(type -> type == 0xFFFF || type == 0x48));
            rover.expect(framesOfType(corrections::contains));
            assertThat(base.size()).as("bytes sent back to the base").isZero();
        }
    }

    @Test
    void anUnpluggedPortAndARestartedServerResumeWhileClientsStay() throws Exception {
        Path device = folder.resolve("device");
        List<Frame> sent = new ArrayList<>();
        ServerSocket server = TcpPeer.listen(0);
        int port = server.getLocalPort();
        try (Rig rig = Rig.start("""
                sources:
                  serial: "serial://%s"
                  net: "tcp://127.0.0.1:%d"
                outputs:
                  all: "tcp-listen://:0"
                """, device, port)) {
            TcpPeer client = rig.connect("all");
            until(() -> rig.link("serial").state() == Link.State.DOWN);
            assertThat(rig.link("serial").findings().current()).containsOnlyKeys("port-missing");

            for (int round = 0; round < 3; round++) {
                try (Pty pty = rig.served("serial", () -> new Pty(device))) {
                    sent.addAll(Samples.sbpEpoch(1, round * 1000, 2));
                    pty.send(Corpus.join(Samples.sbpEpoch(1, round * 1000, 2)));
                    client.expect(sent);
                    assertThat(rig.status("serial").get("state").asString()).isEqualTo("up");
                }
                until(() -> rig.link("serial").state() == Link.State.DOWN);

                try (ServerSocket listener = round == 0 ? server : TcpPeer.listen(port);
                        TcpPeer receiver = new TcpPeer(listener.accept())) {
                    sent.addAll(Samples.rtcmEpoch(2, round * 1000, 2));
                    receiver.send(Samples.rtcmEpoch(2, round * 1000, 2));
                    client.expect(sent);
                    listener.close();
                }
                until(() -> rig.link("net").state() == Link.State.DOWN);
            }
            assertThat(client.hasEnded()).isFalse();
        }
    }

    @Test
    void aClientThatNeverReadsIsClosedAndAHundredOthersLoseNothing() throws Exception {
        try (Log log = new Log();
                Rig rig = Rig.start("""
                        sources: {base: "tcp-listen://:0"}
                        outputs: {all: "tcp-listen://:0"}
                        """)) {
            TcpPeer base = rig.connect("base");
            TcpPeer stalled = rig.own(rig.served("all", () -> TcpPeer.dialThin(rig.address("all"))));
            List<TcpPeer> others = new ArrayList<>();
            for (int i = 0; i < 100; i++) {
                others.add(rig.own(rig.served("all", () -> TcpPeer.dial(rig.address("all")))));
            }

            for (int round = 0; round < 400 && rig.link("all").connections().size() > 100; round++) {
                List<Frame> frames = new ArrayList<>();
                for (int epoch = 0; epoch < 50; epoch++) {
                    frames.addAll(Samples.sbpEpoch(7, round * 50 + epoch, 5));
                }
                byte[] bytes = Corpus.join(frames);
                base.send(bytes);
                for (TcpPeer other : others) {
                    assertThat(Arrays.equals(other.socket().getInputStream().readNBytes(bytes.length), bytes))
                            .isTrue();
                }
            }

            assertThat(rig.link("all").connections()).hasSize(100);
            assertThat(rig.status("all").get("slow_clients_closed").asInt()).isOne();
            assertThat(log.text()).contains(":" + stalled.socket().getLocalPort() + ", which is too slow");
        }
    }

    @Test
    void aFalseHeaderDoesNotHoldBackALiveLink() throws Exception {
        try (Rig rig = Rig.start("""
                sources: {base: "tcp-listen://:0"}
                outputs: {all: "tcp-listen://:0"}
                """)) {
            TcpPeer client = rig.connect("all");
            TcpPeer base = rig.connect("base");
            Frame sentence = Frames.nmea("GPTXT,01,01,02,behind");

            base.send(new byte[] {(byte) 0xB5, 0x62, 1, 7, 0, 0x20});
            base.send(sentence);

            client.expect(List.of(sentence));
            assertThat(rig.status("base").get("bytes_skipped").asInt()).isEqualTo(6);
        }
    }

    /** Cuts frames out of the capture by its table, not by the framer under test. */
    private static byte[] framesOfType(IntPredicate wanted) {
        byte[] capture = Corpus.bytes(BASE);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Corpus.table(BASE).stream()
                .filter(row -> wanted.test(Integer.parseInt(row.type())))
                .forEach(row -> out.write(capture, row.offset(), row.length()));
        assertThat(out.size()).isPositive();
        return out.toByteArray();
    }
}
