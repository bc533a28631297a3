package io.gnssbroker.server.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Log;
import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WatchTest {
    private final Map<String, TcpPeer> peers = new HashMap<>();
    private int second;

    /** Each fault has a link named after its code, and all of them share one wait in real time. */
    @Test
    void everyFindingRisesAndClearsInARunningBrokerAndHealthyLinksHaveNone() throws Exception {
        try (Log log = new Log();
                ServerSocket mute = TcpPeer.listen(0);
                ServerSocket muteRover = TcpPeer.listen(0);
                Rig rig = Rig.start(config(mute.getLocalPort(), muteRover.getLocalPort()))) {
            List<String> dialled = new ArrayList<>(List.of("good", "ignored", "noise", "checksum-failures"));
            dialled.addAll(List.of("link-too-slow", "rover-no-fix", "rover-too-far"));
            Faults.OF_BASES.forEach(code -> dialled.add(code.id()));
            for (String link : dialled) {
                peers.put(link, rig.connect(link));
            }
            List<String> expected = Arrays.stream(Code.values())
                    .map(code -> code.id() + ": " + code.id())
                    .toList();

            sendUntil(rig, false, expected);
            assertThat(rig.link("silent").traffic().bytesReceived()).isZero();
            assertThat(rig.status("silent").get("connections_opened").asInt()).isGreaterThan(1);
            assertThat(rig.get("/metrics").body())
                    .containsPattern("gnss_broker_finding\\{code=\"noise\",link=\"noise\",role=\"source\"} 1");
            assertThat(Product.run("status", "--http", "127.0.0.1:" + rig.httpPort())
                            .out())
                    .contains("! two-bases: two-bases", "RTCM station 7 and RTCM station 8", "carries 300");

            for (int opened = rig.status("silent").get("connections_opened").asInt(); opened > 0; opened--) {
                peers.put("silent", rig.own(new TcpPeer(mute.accept())));
            }
            sendUntil(rig, true, List.of());

            // Each once, so none has flapped, and no other link has had one even briefly.
            assertThat(matches("WARN (\\S+: ).* \\[([a-z-]+)]\n", log.text()))
                    .containsExactlyInAnyOrderElementsOf(expected);
            assertThat(matches("INFO (\\S+: )cleared \\[([a-z-]+)]", log.text()))
                    .containsExactlyInAnyOrderElementsOf(expected);
        }
    }

    private static String config(int mutePort, int muteRoverPort) {
        StringBuilder yaml = new StringBuilder("""
                outputs:
                  users: tcp-listen://:0?corrections=no-observations,no-base-position
                  link-too-slow: tcp-listen://:0?corrections=good&max-rate=300&max-age=500ms
                  rover-no-fix: tcp-listen://:0?corrections=good
                  rover-too-far: tcp-listen://:0?corrections=good
                sources:
                  base: sim://base
                  rover: sim://rover?corrections=base
                  good: tcp-listen://:0
                  ignored: tcp-listen://:0?ignore-findings=base-moved
                  silent: tcp://127.0.0.1:%d?timeout=14s
                  quiet-rover: tcp://127.0.0.1:%d?corrections=base
                  noise: tcp-listen://:0
                  checksum-failures: tcp-listen://:0
                """.formatted(mutePort, muteRoverPort));
        Faults.OF_BASES.forEach(code -> yaml.append("  " + code.id() + ": tcp-listen://:0\n"));
        return yaml.toString();
    }

    private void sendUntil(Rig rig, boolean mended, List<String> findings) {
        Rig.patiently()
                .atMost(90, TimeUnit.SECONDS)
                .pollInterval(Duration.ofSeconds(1))
                .untilAsserted(() -> {
                    sendOneSecond(mended);
                    assertThat(rig.json("/api/v1/status").get("findings").valueStream())
                            .map(each -> each.get("link").asString() + ": "
                                    + each.get("code").asString())
                            .containsExactlyInAnyOrderElementsOf(findings);
                });
    }

    private void sendOneSecond(boolean mended) throws IOException {
        second++;
        for (Code code : Faults.OF_BASES) {
            peers.get(code.id()).send(mended ? Faults.mended(code, second) : Faults.faulty(code, second));
        }
        peers.get("ignored").send(Faults.faulty(Code.BASE_MOVED, second));
        List<Frame> healthy = Faults.join(
                List.of(Samples.rtcmPosition(7, Faults.PLACE)), Samples.rtcmEpoch(7, 1000 * second, mended ? 1 : 3));
        peers.get("good").send(healthy);

        byte[] damaged = Corpus.join(healthy);
        damaged[100] ^= 1;
        peers.get("checksum-failures").send(mended ? Corpus.join(healthy) : damaged);
        peers.get("noise").send(mended ? Corpus.join(healthy) : new byte[500]);
        peers.get("rover-no-fix").send(Samples.gga(48, 11, mended ? 4 : 1));
        peers.get("rover-too-far").send(Samples.gga(mended ? 48 : 50, 11, 4));
        if (mended) {
            peers.get("silent").send(healthy);
        }
    }

    @Test
    void onlyKnownFindingsCanBeIgnored() {
        assertThatThrownBy(() -> Rig.check("outputs: {out: 'tcp-listen://:0?ignore-findings=rover-to-far'}"))
                .hasMessageContaining("rover-too-far");
    }

    @Test
    void theManualHasEveryCodeAndNoOther() throws IOException {
        StringBuilder source = new StringBuilder();
        try (Stream<Path> tree = Files.walk(Needs.projectRoot().resolve("broker-server/src/main/java"))) {
            for (Path file : tree.filter(Files::isRegularFile).toList()) {
                source.append(Files.readString(file));
            }
        }
        // A code is the first argument of a call that raises a finding, or of what carries a failure to such a call.
        Set<String> raised = new TreeSet<>(matches(
                "(?:\\bfailed|\\.raise|new (?!Config)\\w*(?:Exception|Refusal))\\(\\s*()\"([a-z]+(?:-[a-z]+)*)\",\\s*[\"A-Za-z]",
                source.toString()));
        // Or that of an enum constant, before a sentence of advice.
        raised.addAll(matches("\\b[A-Z_]+\\(\\s*()\"([a-z]+(?:-[a-z]+)+)\",\\s*\"[A-Z]", source.toString()));
        for (String constant : matches("(?:\\bfailed|\\.raise)\\(\\s*()([A-Z_]+),", source.toString())) {
            raised.addAll(matches("String " + constant + " = ()\"([^\"]+)\"", source.toString()));
        }
        Arrays.stream(Code.values()).forEach(code -> raised.add(code.id()));

        List<String> documented = matches(
                "(?m)^\\| ()`([a-z-]+)` \\|",
                Files.readString(Needs.projectRoot().resolve("docs/findings.md"))
                        .split("## Ignoring", -1)[0]);
        assertThat(documented).doesNotHaveDuplicates().containsExactlyInAnyOrderElementsOf(raised);
    }

    /** Returns the two groups of each match, joined. */
    private static List<String> matches(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1) + match.group(2))
                .toList();
    }
}
