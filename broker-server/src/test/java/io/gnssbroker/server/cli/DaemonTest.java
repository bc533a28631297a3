package io.gnssbroker.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Samples;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DaemonTest {
    @TempDir
    Path folder;

    @ParameterizedTest(name = "without epoll: {0}")
    @ValueSource(booleans = {false, true})
    void reloadsOnSighupAndFlushesOnSigterm(boolean nio) throws Exception {
        Path config = Files.writeString(folder.resolve("broker.yaml"), "sources: {base: 'tcp-listen://:0'}");
        try (Product broker = new Product(
                                List.of("-Dio.netty.transport.noNative=" + nio),
                                "run",
                                "--config",
                                config.toString(),
                                "--output",
                                "all=tcp-listen://:0?max-backlog=64MiB",
                                "--http",
                                "off")
                        .awaitLog("ready");
                TcpPeer slow = TcpPeer.dialThin(address(broker.port("all")));
                TcpPeer witness = TcpPeer.dial(address(broker.port("all"))).reading();
                TcpPeer base = TcpPeer.dial(address(broker.port("base")))) {
            Files.writeString(config, "sources: {base: 'tcp-listen://:0', other: nonsense}");
            broker.signal("HUP");
            broker.awaitLog("reload refused");
            Files.writeString(config, "sources: {base: 'tcp-listen://:0', other: 'udp-listen://:0'}");
            broker.signal("HUP");
            broker.awaitLog("reloaded: started [other], stopped []");

            // More than the kernel holds for the slow client, so that some is still in the broker at the signal.
            List<Frame> frames = new ArrayList<>();
            for (int tow = 0; tow < 4000; tow++) {
                frames.addAll(Samples.sbpEpoch(1, tow, 5));
            }
            base.send(frames);
            witness.expect(frames);
            broker.signal("TERM");
            broker.awaitLog("stopping");

            slow.reading().expect(frames);
            assertThat(broker.exitCode()).isZero();
            assertThat(broker.text()).doesNotContain("Exception");
        }
    }

    @Test
    void theDemoBindsOneAddressAndSaysWhatToOpen() throws Exception {
        try (Product demo = Product.ready("demo", "--http", "127.0.0.1:0").awaitLog("Ctrl-C")) {
            assertThat(demo.text())
                    .containsOnlyOnce("listening on")
                    .contains("http://127.0.0.1:" + demo.port("http") + "/");
        }
    }

    @Test
    void aPortInUseNamesTheLinkAndTheAddress() throws Exception {
        try (ServerSocket taken = TcpPeer.listen(0);
                Product broker = new Product(
                        List.of(), "run", "--http", "off", "--output", "radio=tcp-listen://:" + taken.getLocalPort())) {
            assertThat(broker.exitCode()).isOne();
            assertThat(broker.text())
                    .contains("radio: cannot listen on 127.0.0.1:" + taken.getLocalPort()
                            + ": the address is already in use")
                    .doesNotContain("\tat ");
        }
    }

    @Test
    void checkTouchesNoPortAndShowsNoPassword() throws Exception {
        try (ServerSocket taken = TcpPeer.listen(0)) {
            Path config = Files.writeString(folder.resolve("broker.yaml"), """
                    http: %1$d
                    sources: {base: "serial:///dev/no-such-port"}
                    outputs: {all: "tcp-listen://:%1$d"}
                    """.formatted(taken.getLocalPort()));

            assertThat(Product.run("check", config.toString()).out())
                    .contains("source base: serial:///dev/no-such-port", "valid");
        }
        assertThat(Product.run("check", "a.yaml", "ntrip://me:secret@host/X?password=secret")
                        .err())
                .doesNotContain("secret");
    }

    @Test
    void badUsageAndBadConfigsExitWithTwo() {
        assertThat(Product.run().exitCode()).isEqualTo(2);
        assertThat(Product.run("run", "--sauce", "x").exitCode()).isEqualTo(2);
        assertThat(Product.run("run").err()).contains("gnss-broker demo");
        assertThat(Product.run("check", "absent.yaml"))
                .isEqualTo(new Product.Result(2, "", "gnss-broker: absent.yaml: no such file\n"));
    }

    @Test
    void portsListsUrlsOrSaysThereAreNone() {
        assertThat(Product.run("ports").out().lines())
                .isNotEmpty()
                .allMatch(line -> line.startsWith("serial://") || line.startsWith("No serial ports"));
    }

    private static InetSocketAddress address(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }
}
