package io.gnssbroker.server.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.server.watch.Code;
import io.gnssbroker.server.watch.Faults;
import io.gnssbroker.testing.Corpus;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import tools.jackson.databind.JsonNode;

class InspectTest {
    @TempDir
    Path folder;

    @Test
    void ofAllRealCapturesOnlyTheFaultyOnesHaveFindings() {
        Map<String, List<String>> found = new TreeMap<>();
        for (String capture : Corpus.captures()) {
            JsonNode report = inspect(Corpus.path(capture).toString());
            assertThat(report.get("frames").asInt())
                    .as(capture)
                    .isEqualTo(Corpus.table(capture).size());
            if (!codes(report).isEmpty()) {
                found.put(Path.of(capture).getFileName().toString(), codes(report));
            }
        }
        assertThat(found)
                .containsExactlyInAnyOrderEntriesOf(Map.of(
                        "sirf2-foreign-binary.bin", List.of("noise"),
                        "hp58534a-no-checksums.nmea", List.of("noise"),
                        "m8p-base-lossy-serial.bin", List.of("checksum-failures"),
                        "piksi-v2-noisy.sbp", List.of("checksum-failures"),
                        "gp320fw-coldboot-corrupt.nmea", List.of("checksum-failures"),
                        "gmsd-2012-msm7.rtcm3", List.of("no-base-position"),
                        "legacy-gps-glonass.rtcm3", List.of("no-glonass-biases"),
                        "skylark-2020-osr.sbp", List.of("sender-zero"),
                        "base.sbp", List.of("sender-zero")));
    }

    @Test
    void aFilesRatesGoByItsOwnTime() {
        String file = Corpus.path("rtk/base-msm7.rtcm3").toString();
        JsonNode report = inspect(file);

        assertThat(report.get("duration_seconds").asDouble()).isEqualTo(438);
        assertThat(report.at("/senders/0/sender").asInt()).isEqualTo(1);
        assertThat(report.at("/senders/0/base_position/lat").asDouble()).isCloseTo(37.77, within(0.01));
        assertThat(report.at("/messages/1/type").asInt()).isEqualTo(1077);
        assertThat(report.at("/messages/1/frames_per_second").asDouble()).isEqualTo(1);
        assertThat(Product.run("inspect", "file://" + file).out())
                .contains("482 frames in 97548 bytes over 438.0 s", "No findings.")
                .containsPattern("rtcm3 +1 +1077 +438 +[0-9]+ +1.00");
    }

    @ParameterizedTest
    @FieldSource("io.gnssbroker.server.watch.Faults#OF_BASES")
    void aShortFileShowsEachFaultOfABase(Code code) throws IOException {
        List<Frame> frames = new ArrayList<>();
        for (int second = 0; second < 3; second++) {
            frames.addAll(Faults.faulty(code, second));
        }
        assertThat(codes(inspect(write(frames), "--base"))).containsExactly(code.id());
    }

    @Test
    void aFaultThatHasPassedIsStillReported() throws IOException {
        List<Frame> frames = new ArrayList<>();
        for (int second = 0; second < 100; second++) {
            frames.addAll(
                    second == 30 ? Faults.faulty(Code.BASE_MOVED, second) : Faults.mended(Code.BASE_MOVED, second));
        }
        assertThat(Product.run("inspect", write(frames)).out()).contains("! base-moved", "31.00 m");
    }

    @Test
    void aFileWithNoFramesIsToldByWhatItLooksLike() throws IOException {
        Path file =
                Files.writeString(folder.resolve("base.obs"), "     3.03   OBSERVATION DATA   RINEX VERSION / TYPE");
        assertThat(inspect(file.toString()).at("/findings/0/message").asString())
                .contains("looks like RINEX");
        assertThat(codes(inspect(write(List.of())))).containsExactly("silent");

        Product.Result missing = Product.run("inspect", folder + "/none.sbp");
        assertThat(missing.exitCode()).isEqualTo(1);
        assertThat(missing.err()).contains("there is no file");
    }

    @Test
    void aLinkIsListenedTo() {
        JsonNode report = inspect("sim://base?id=0", "--duration", "2s");
        assertThat(codes(report)).containsExactly("sender-zero");
        assertThat(report.get("messages").valueStream())
                .anyMatch(each -> each.get("name").asString().equals("MSG_OBS"));
    }

    @Test
    void aLinkThatIsMuteOrCannotBeOpenedSaysWhich() throws IOException {
        try (ServerSocket mute = TcpPeer.listen(0)) {
            assertThat(codes(inspect("tcp://127.0.0.1:" + mute.getLocalPort(), "--duration", "300ms")))
                    .containsExactly("silent");
        }
        Product.Result result = Product.run("inspect", "serial://" + folder + "/ttyUSB9", "--json");
        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(codes(Rig.JSON.readTree(result.out()))).containsExactly("port-missing");
    }

    @Test
    void badUsageExitsWithTwo() {
        assertThat(Product.run("inspect", "tpc://127.0.0.1:1").exitCode()).isEqualTo(2);
        assertThat(Product.run("inspect", "sim://base", "--duration", "soon").exitCode())
                .isEqualTo(2);
    }

    private String write(List<Frame> frames) throws IOException {
        return Files.write(folder.resolve("stream.bin"), Corpus.join(frames)).toString();
    }

    private static JsonNode inspect(String... args) {
        Product.Result result = Product.run(
                Stream.concat(Stream.of("inspect", "--json"), Stream.of(args)).toArray(String[]::new));
        assertThat(result.exitCode()).as(result.err()).isZero();
        return Rig.JSON.readTree(result.out());
    }

    private static List<String> codes(JsonNode report) {
        return report.get("findings")
                .valueStream()
                .map(finding -> finding.get("code").asString())
                .toList();
    }
}
