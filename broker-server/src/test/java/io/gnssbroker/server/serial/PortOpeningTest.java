package io.gnssbroker.server.serial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.server.cli.Main;
import io.gnssbroker.server.testing.Pty;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PortOpeningTest {
    @TempDir
    Path folder;

    /** A pty carries bytes at any rate, so the device looks the rate up, and sends noise unless it is its own. */
    @Test
    void autoFindsTheRateThatGivesValidFrames() throws Exception {
        Path port = folder.resolve("port");
        try (Pty pty = new Pty(port)) {
            // Opened before the broker takes the port for itself.
            Process stty = new ProcessBuilder(
                            "sh",
                            "-c",
                            "exec 3<\"$0\"; echo; while read -r _; do stty speed <&3; done",
                            port.toString())
                    .start();
            try (BufferedReader speeds = stty.inputReader()) {
                speeds.readLine();
                try (Rig rig = Rig.start(
                        "sources: {base: 'serial://%s?baud=auto'}\noutputs: {out: 'tcp-listen://127.0.0.1:0'}", port)) {
                    TcpPeer subscriber = rig.connect("out");
                    byte[] frame = Samples.gga(48, 11, 1).bytes();
                    Random random = new Random(1);

                    Rig.until(() -> {
                        stty.getOutputStream().write('\n');
                        stty.getOutputStream().flush();
                        byte[] noise = new byte[64];
                        random.nextBytes(noise);
                        pty.send("9600".equals(speeds.readLine()) ? frame : noise);
                        return subscriber.size() > 0;
                    });

                    assertThat(rig.status("base").get("baud").asInt()).isEqualTo(9600);
                    assertThat(subscriber.bytes()).startsWith(frame);
                    assertThat(pty.size()).as("bytes written while searching").isZero();
                }
            } finally {
                stty.destroy();
            }
        }
    }

    @Test
    void autoNeedsFramesToGoBy() {
        assertThatThrownBy(() -> Rig.check("outputs: {radio: 'serial:///dev/null?baud=auto'}"))
                .hasMessageContaining("needs a number");
        assertThatThrownBy(() -> Rig.check("sources: {base: 'serial:///dev/null?baud=auto&protocols=raw'}"))
                .hasMessageContaining("needs a number");
    }

    @Test
    void aPortThatAnotherLinkHoldsIsBusy() throws IOException {
        Path port = folder.resolve("port");
        Pty pty = new Pty(port);
        try (pty;
                Rig rig = Rig.start("sources: {a: 'serial://%s'}", port)) {
            Rig.until(() -> !rig.link("a").connections().isEmpty());

            rig.reload("sources: {a: 'serial://%s', b: 'serial://%s'}", port, port);

            Rig.until(() -> !rig.link("b").findings().current().isEmpty());
            assertThat(rig.link("b").findings().current()).containsKey("port-busy");
        }
    }

    @Test
    void aPortWithoutPermissionSaysSo() throws Exception {
        Path port = folder.resolve("port");
        Pty pty = new Pty(port);
        try (pty) {
            Files.setPosixFilePermissions(port, Set.of());
            List<String> command = new ArrayList<>();
            if (Files.isReadable(port)) {
                // Root gives up its exemption.
                command.addAll(List.of(Needs.program("setpriv"), "--bounding-set=-dac_override,-dac_read_search"));
            }
            command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
            command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
            command.addAll(List.of("device", "serial://" + port, "info"));
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();

            String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            if (said.startsWith("setpriv:")) {
                throw Needs.missing("the right to drop capabilities");
            }
            assertThat(said).contains("no permission to open", "dialout");
            assertThat(process.waitFor()).isEqualTo(1);
        }
    }
}
