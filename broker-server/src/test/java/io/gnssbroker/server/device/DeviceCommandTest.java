package io.gnssbroker.server.device;

import static io.gnssbroker.server.device.PiksiTest.failed;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Product.Result;
import io.gnssbroker.server.testing.TcpPeer;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceCommandTest {
    @TempDir
    Path folder;

    @Test
    void aSilentDeviceIsReportedWithinTwentySeconds() throws IOException {
        try (SimulatedDevice silent = new SimulatedDevice(folder.resolve("port"))) {
            long start = System.nanoTime();
            Result result = Product.run("device", silent.url(), "info");

            assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(Duration.ofSeconds(20));
            assertThat(failed(result)).contains("no answer", "no valid frame at all");
            assertThat(silent.requests).hasSizeGreaterThan(6);
        }
    }

    @Test
    void aMissingPortOrBrokerIsNamed() throws IOException {
        assertThat(failed(Product.run("device", folder.resolve("port").toString(), "info")))
                .contains("port does not exist");
        int free;
        try (ServerSocket socket = TcpPeer.listen(0)) {
            free = socket.getLocalPort();
        }
        assertThat(failed(Product.run("device", "--http", "127.0.0.1:" + free, "base", "info")))
                .contains("cannot reach the broker at 127.0.0.1:" + free);
    }

    @Test
    void helpShowsWhereTheTargetGoes() {
        assertThat(Product.run("device", "base", "files", "get", "--help").out())
                .contains("gnss-broker device TARGET files get REMOTE [LOCAL] [OPTIONS]");
        assertThat(Product.run("device", "base", "--help").out())
                .contains("device TARGET base [OPTIONS]", "--survey-in");
    }

    /** The port does not exist, so exit code 2 also shows that the fault was found before it was opened. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    info                                | name the TARGET
                    PORT                                | Missing required subcommand
                    PORT settings get soln_freq         | SECTION.NAME
                    PORT send CFG-RRATE measRate=1      | did you mean 'cfg-rate'
                    PORT send CFG-RATE measRat=1        | no field "measRat"
                    PORT send CFG-RATE measRate=70000   | outside 0 to 65535
                    PORT send hex 01 02                 | not whole frames
                    PORT poll CFG-RST                   | has no poll
                    PORT poll CFG-RATE measRate=1       | has no poll
                    PORT poll MSG_RESET                 | cannot be polled
                    PORT config set CFG_RATE_MAES=1     | unknown configuration key
                    PORT config set CFG_RATE_MEAS=-1    | CFG_RATE_MEAS: -1 is outside
                    PORT base                           | either --survey-in or --fixed
                    PORT base --fixed 91,0,0            | off the map
                    PORT base --survey-in --accuracy 0  | --accuracy runs from
                    PORT info --timeout soon            | --timeout
                    PORT?baud=fast info                 | or write auto
                    """)
    void badUsageSaysWhatIsWrong(String arguments, String expected) {
        String line = "device " + arguments.replace("PORT", "serial://" + folder.resolve("port"));

        Result result = Product.run(line.split(" +"));

        assertThat(result.err()).contains(expected);
        assertThat(result.exitCode()).isEqualTo(2);
    }
}
