package io.gnssbroker.server.device;

import static io.gnssbroker.server.device.SimulatedDevice.ascii;
import static io.gnssbroker.server.device.SimulatedDevice.bytes;
import static io.gnssbroker.server.device.SimulatedDevice.hex;
import static io.gnssbroker.server.device.SimulatedDevice.join;
import static io.gnssbroker.server.device.SimulatedDevice.random;
import static io.gnssbroker.server.device.SimulatedDevice.ubx;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.server.device.SimulatedPiksi.Generation;
import io.gnssbroker.server.device.SimulatedUblox.Model;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the broker sends a receiver of its own accord: {@code init} and {@code alp-file}. */
class InitTest {
    private static final String SOURCE = """
            sources:
              base:
                url: %s
                %s
            """;

    @TempDir
    Path folder;

    @Test
    void aReceiverThatLostPowerComesBackConfigured() throws IOException {
        Path port = folder.resolve("port");
        String init = """
                init:
                      - config CFG_RATE_MEAS=200
                      - PUBX,40,GLL,1,0,0,0,0,0
                      - CFG-RATE measRate=500 navRate=1 timeRef=1
                """;
        try (Rig rig = Rig.start(SOURCE, "serial://" + port, init)) {
            for (int plugged = 0; plugged < 2; plugged++) {
                try (SimulatedUblox ublox = new SimulatedUblox(port, Model.ZED_F9P)) {
                    AtomicInteger heard = new AtomicInteger(plugged);
                    ublox.deafTo = request -> heard.incrementAndGet() == 1;

                    Rig.until(() -> Arrays.equals(ublox.config.get(0x0608), bytes("f401 0100 0100")));

                    assertThat(ublox.keys).containsEntry(0x30210001, 200L);
                    assertThat(ublox.requests.stream().distinct().map(request -> request.substring(0, 8)))
                            .containsExactly("b562068a", hex(ascii("$PUB")), "b5620608");
                    assertThat(rig.link("base").findings().current()).doesNotContainKey(Init.FINDING);
                }
            }
        }
    }

    @Test
    void aRefusalIsAFindingAndTheRestIsStillSent() throws IOException {
        String init = "init: [setting solution.soln_freq=7, setting ntrip.password=two words]";
        try (SimulatedPiksi piksi = new SimulatedPiksi(folder.resolve("port"), Generation.V5_0);
                Rig rig = Rig.start(SOURCE, piksi.url(), init)) {
            Rig.until(() -> rig.link("base").findings().current().containsKey(Init.FINDING));

            assertThat(rig.link("base").findings().current().get(Init.FINDING))
                    .contains("solution.soln_freq", "out of range")
                    .doesNotContain("password");
            assertThat(piksi.settings).containsEntry("ntrip\0password", "two words");
        }
    }

    @Test
    void aReceiverThatWasStillStartingIsToldAgainWhenItSpeaks() throws Exception {
        try (Rig rig =
                Rig.start(SOURCE, "tcp-listen://127.0.0.1:0", "init: [CFG-RATE measRate=200 navRate=1 timeRef=1]")) {
            TcpPeer receiver = rig.connect("base");
            byte[] rate = bytes("b56206080600c80001000100de6a");
            Rig.until(() -> rig.link("base").findings().current().containsKey(Init.FINDING));
            receiver.expect(join(rate, rate, rate));

            receiver.send(SimulatedDevice.nmea("GPTXT,01,01,02,u-blox ag"));
            Rig.until(() -> receiver.size() > 3 * rate.length);
            receiver.send(ubx(0x0501, bytes("0608")));

            Rig.until(() -> !rig.link("base").findings().current().containsKey(Init.FINDING));
        }
    }

    @Test
    void checkReadsInitAndTheAlpFile() {
        assertThatThrownBy(() ->
                        Rig.check(SOURCE.formatted("sim://base", "init:\n      - text ok\n      - CFG-RATE rate=1")))
                .hasMessageContainingAll("broker.yaml:6", "no field \"rate\"");
        assertThatThrownBy(() -> Rig.check(SOURCE.formatted("sim://base", "alp-file: none.alp")))
                .hasMessageContainingAll("broker.yaml:4", "none.alp: no such file");
    }

    @Test
    void servesAnAlmanacPlusFile() throws Exception {
        byte[] content = random(1000);
        Path file = Files.write(folder.resolve("current.alp"), content);
        try (Rig rig = Rig.start(SOURCE, "tcp-listen://127.0.0.1:0", "alp-file: " + file)) {
            TcpPeer receiver = rig.connect("base");
            Rig.until(() -> receiver.size() > 0);
            assertThat(receiver.frames().get(0).bytes()).isEqualTo(ubx(0x0601, bytes("0b3201")));
            receiver.send(ubx(0x0501, bytes("0601")));

            // Offset and size count words; dataSize counts bytes, and stops at the end of the file.
            String reply = ask(receiver, "0a00 0400");
            String id = reply.substring(12, 16);
            assertThat(reply)
                    .isEqualTo("10010a000400" + id + "0800a1b2c3d4e5f6" + hex(Arrays.copyOfRange(content, 20, 28)));
            assertThat(ask(receiver, "f301 0400"))
                    .endsWith("0200a1b2c3d4e5f6" + hex(Arrays.copyOfRange(content, 998, 1000)));
            assertThat(ask(receiver, "ffff ffff")).endsWith(id + "0000a1b2c3d4e5f6");

            String otherId = id.equals("0000") ? "0100" : "0000";
            receiver.send(ubx(0x0B32, bytes("08ff 0a00 0100" + id + "beef")));
            receiver.send(ubx(0x0B32, bytes("08ff 0b00 0100" + otherId + "dead")));
            assertThat(ask(receiver, "0a00 0200")).endsWith("beef" + hex(Arrays.copyOfRange(content, 22, 24)));

            Files.write(file, random(2000));
            Rig.until(() -> {
                rig.broker().reload();
                return !ask(receiver, "0000 0200").startsWith(id, 12);
            });
            assertThat(ask(receiver, "0000 0200")).endsWith(hex(Arrays.copyOf(random(2000), 4)));
        }
    }

    /** Returns the payload of the reply, in hex. */
    private static String ask(TcpPeer receiver, String offsetAndSize) throws IOException {
        long before = receiver.frames().stream()
                .filter(frame -> frame.type() == 0x0B32)
                .count();
        receiver.send(ubx(0x0B32, bytes("1001" + offsetAndSize + "0000 0000 a1b2c3d4e5f6")));
        byte[] reply = Rig.patiently()
                .until(
                        () -> receiver.frames().stream()
                                .filter(frame -> frame.type() == 0x0B32)
                                .skip(before)
                                .findFirst(),
                        found -> found.isPresent())
                .orElseThrow()
                .bytes();
        return hex(Arrays.copyOfRange(reply, 6, reply.length - 2));
    }
}
