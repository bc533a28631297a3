package io.gnssbroker.server.device;

import static io.gnssbroker.server.device.SimulatedDevice.ascii;
import static io.gnssbroker.server.device.SimulatedDevice.bytes;
import static io.gnssbroker.server.device.SimulatedDevice.hex;
import static io.gnssbroker.server.device.SimulatedDevice.join;
import static io.gnssbroker.server.device.SimulatedDevice.nmea;
import static io.gnssbroker.server.device.SimulatedDevice.random;
import static io.gnssbroker.server.device.SimulatedDevice.sbp;
import static io.gnssbroker.server.device.SimulatedDevice.ubx;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Consoles on an output with {@code control}. The receiver is a TCP peer, so that every byte it gets is seen. */
class PassThroughTest {
    private static final String CONFIG = """
            sources:
              base:
                url: tcp-listen://127.0.0.1:0
                %s
              other: tcp-listen://127.0.0.1:0
            outputs:
              console:
                url: tcp-listen://127.0.0.1:0
                control: base
                %s
              everything: tcp-listen://127.0.0.1:0
              named: tcp-listen://127.0.0.1:0?topics=base/sbp/*/MSG_SETTINGS_READ_RESP,base/sbp/*/MSG_HEARTBEAT
            """;

    private static final byte[] READ = bytes(PiksiTest.READ);
    private static final byte[] RESET = bytes(PiksiTest.RESET_TO_DEFAULTS);
    private static final byte[] SECRET = sbp(0xA5, 1228, ascii("ntrip\0password\0hunter2\0"));
    private static final byte[] HEARTBEAT = sbp(0xFFFF, 1228, new byte[4]);

    private static void awaitRefused(Rig rig, int frames) {
        Rig.until(() -> rig.status("console").get("control_frames_refused").asInt() == frames);
    }

    @Test
    void secretsGoToTheControllerAloneAndInTheirPlace() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "", "")) {
            TcpPeer receiver = rig.connect("base");
            TcpPeer console = rig.connect("console");
            List<TcpPeer> others = List.of(rig.connect("console"), rig.connect("everything"));
            TcpPeer named = rig.connect("named");
            byte[] entry = sbp(0xA7, 1228, new byte[2], ascii("ntrip\0password\0hunter2\0"));
            byte[] file = sbp(0xA3, 1228, new byte[4], ascii("password=hunter2"));
            byte[] done = sbp(0xA6, 1228);

            console.send(READ);
            receiver.expect(READ);
            // All in one read, and the first that the receiver sends.
            byte[] stream = join(HEARTBEAT, SECRET, HEARTBEAT, entry, done, file, HEARTBEAT);
            receiver.send(stream);

            console.expect(stream);
            others.forEach(other -> other.expect(join(HEARTBEAT, HEARTBEAT, done, HEARTBEAT)));
            named.expect(join(HEARTBEAT, HEARTBEAT, HEARTBEAT));
        }
    }

    @Test
    void aWrappedSecretReachesNoSubscriber() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "unwrap-fwd: true", "")) {
            TcpPeer receiver = rig.connect("base");
            TcpPeer subscriber = rig.connect("everything");

            receiver.send(join(Samples.forward(1228, SECRET).bytes(), HEARTBEAT));

            subscriber.expect(HEARTBEAT);
        }
    }

    @Test
    void aConsoleGetsItsRepliesWhateverItsTopics() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "", "topics: [base/sbp/*/MSG_HEARTBEAT]")) {
            TcpPeer receiver = rig.connect("base");
            TcpPeer console = rig.connect("console");
            byte[] ack = ubx(0x0501, bytes("0608"));

            receiver.send(join(ack, Samples.sbpEphemeris(1228, 3).bytes(), SECRET, HEARTBEAT));

            console.expect(join(ack, SECRET, HEARTBEAT));
        }
    }

    @Test
    void oneControllerAtATimeAndNoByteFromAnyoneElse() throws Exception {
        try (Log log = new Log();
                Rig rig = Rig.start(CONFIG, "", "")) {
            TcpPeer receiver = rig.connect("base");
            TcpPeer first = rig.connect("console");
            TcpPeer second = rig.connect("console");

            rig.connect("everything").send(RESET);
            second.send(RESET);
            awaitRefused(rig, 1);
            Rig.until(() -> rig.status("everything").get("bytes_received").asInt() == RESET.length);
            byte[] write = sbp(0xA0, 0x42, ascii("ntrip\0password\0hunter2\0"));
            first.send(join(ascii("noise"), Samples.gga(48, 11, 1).bytes(), write));
            receiver.expect(write);

            first.close();
            Rig.until(() -> rig.status("base").get("controlled").asInt() == 0);
            second.send(READ);
            receiver.expect(join(write, READ));
            assertThat(log.text())
                    .contains("through console takes control", "sends MSG_SETTINGS_WRITE ntrip.password")
                    .contains("refusing the commands of", "ends control after 1 frames")
                    .doesNotContain("hunter2");
        }
    }

    @Test
    void anIdleControllerGivesWay() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "control-idle: 1ms", "")) {
            TcpPeer receiver = rig.connect("base");
            TcpPeer idle = rig.connect("console");
            TcpPeer active = rig.connect("console");
            long seated = System.nanoTime();
            Rig.until(() -> System.nanoTime() - seated > TimeUnit.MILLISECONDS.toNanos(1));

            active.send(READ);
            receiver.expect(READ);
            receiver.send(join(SECRET, HEARTBEAT));

            active.expect(join(SECRET, HEARTBEAT));
            idle.expect(HEARTBEAT);
        }
    }

    @Test
    void commandsGoToASourcesOnlyReceiverOrNowhere() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "", "")) {
            TcpPeer console = rig.connect("console");
            console.send(RESET);
            awaitRefused(rig, 1);

            TcpPeer leaving = rig.connect("base");
            TcpPeer staying = rig.connect("base");
            console.send(RESET);
            awaitRefused(rig, 2);

            leaving.close();
            Rig.until(() -> rig.link("base").connections().size() == 1);
            rig.settle();
            console.send(READ);
            staying.expect(READ);
            assertThat(leaving.size()).isZero();
        }
    }

    @Test
    void aConsoleOutlastsAReloadOfItsSource() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "", "")) {
            rig.connect("base");
            TcpPeer console = rig.connect("console");

            assertThat(rig.reload(CONFIG, "control-idle: 2m", "").started()).containsExactly("base");
            TcpPeer receiver = rig.connect("base");
            console.send(READ);

            receiver.expect(READ);
        }
    }

    @Test
    void aReceiverThatIsBehindLosesNoCommandAndGetsWholeFrames() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "corrections: other", "topics: []")) {
            TcpPeer base = rig.connect("other");
            TcpPeer receiver = rig.own(rig.served("base", () -> TcpPeer.dialThin(rig.address("base"))));
            TcpPeer console = rig.connect("console");
            List<byte[]> commands = new ArrayList<>();
            for (int i = 0; i < 2000; i++) {
                commands.add(sbp(0xAD, 0x42, SimulatedDevice.buffer(4).putInt(i).array(), random(240)));
            }
            byte[] all = join(commands.toArray(byte[][]::new));

            CompletableFuture<Void> sent = CompletableFuture.runAsync(() -> {
                try {
                    console.send(all);
                } catch (IOException e) {
                    throw new IllegalStateException(e);
                }
            });
            Rig.until(() -> rig.link("base").connections().stream()
                    .anyMatch(each -> !each.channel().isOpen() || each.backlog() > 0));
            receiver.reading();
            int[] tow = {0};
            Rig.until(() -> {
                base.send(Samples.rtcmEpoch(7, tow[0] += 1000, 3));
                return sent.isDone()
                        && receiver.size() > all.length
                        && only(0xAD, receiver).size() == commands.size();
            });

            assertThat(hex(Corpus.join(only(0xAD, receiver)))).isEqualTo(hex(all));
            Rig.until(() -> Corpus.join(receiver.frames()).length == receiver.size());
        }
    }

    private static List<Frame> only(int type, TcpPeer peer) {
        return peer.frames().stream().filter(frame -> frame.type() == type).toList();
    }

    @Test
    void nmeaCommandsPassToo() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "", "")) {
            TcpPeer receiver = rig.connect("base");
            rig.connect("console").send(nmea("PUBX,00"));
            receiver.expect(nmea("PUBX,00"));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    tcp-listen://127.0.0.1:0?control=bass             | no source named
                    tcp-listen://127.0.0.1:0?control=*                | name the one source
                    tcp-listen://127.0.0.1:0?control=base&format=json | a console speaks frames
                    udp://127.0.0.1:9?control=base                    | no console can be at the other end
                    """)
    void aControlThatCannotWorkIsRefused(String url, String expected) {
        assertThatThrownBy(() -> Rig.check("sources: {base: 'sim://base'}\noutputs: {console: '" + url + "'}"))
                .hasMessageContaining(expected);
    }
}
