package io.gnssbroker.server.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.server.testing.Rig;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigTest {
    private static final String TEXT = """
            # Basis für den Traktor
            sources:
              base:
                url: serial:///dev/ttyUSB0?baud=9600
            outputs:
              all:
                url: tcp-listen://:5000
                topics: ["*/sbp", base]
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-8, false", "UTF-16LE, true", "UTF-16LE, false", "UTF-16BE, true", "UTF-16BE, false"
    })
    void aFileSavedOnWindowsReadsTheSame(Charset charset, boolean mark) throws IOException {
        Object plain = read(TEXT.getBytes(StandardCharsets.UTF_8)).top().content();

        assertThat(read(((mark ? "\uFEFF" : "") + TEXT.replace("\n", "\r\n")).getBytes(charset))
                        .top()
                        .content())
                .isEqualTo(plain);
    }

    @Test
    void aLegacyCodePageMattersOnlyOutsideComments() throws IOException {
        Object plain = read(TEXT.getBytes(StandardCharsets.UTF_8)).top().content();

        assertThat(read(TEXT.getBytes(StandardCharsets.ISO_8859_1)).top().content())
                .isEqualTo(plain);
        assertThatThrownBy(() -> read(TEXT.replace("USB0", "ÜSB").getBytes(StandardCharsets.ISO_8859_1)))
                .hasMessageEndingWith("broker.yaml:4: this is not UTF-8 text; save the file as UTF-8");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            sources:¶→base: x                                              | 2: a tab is not allowed
            outputs:¶  o:¶    url: tcp-listen://:1¶    topics: [*/sbp]     | 4: a value that starts with * needs quotes
            outputs:¶  o:¶    url: tcp-listen://:1¶    topics: *           | 4: a value that starts with * needs quotes
            sources:¶  a:¶    url: sim://base¶     id: 1                   | 4: check the indentation
            sources:¶  a: sim://base¶  a: sim://base                       | 3: 'a' is already given at
            sources:¶  - url: sim://base                                   | 1: sources: expected indented
            source:¶  a: sim://base                                        | 1: unknown key 'source'; did you mean 'sources'?
            sources:¶  a:¶    ulr: sim://base                              | 3: unknown key 'ulr'; did you mean 'url'?
            sources:¶  a:¶    url: serial:///dev/x¶    bawd: 1             | 4: unknown key 'bawd'; did you mean 'baud'?
            sources:¶  a:¶    url: serial:///dev/x¶    baud: fast          | 4: baud: expected
            sources:¶  a:¶    url: serial:///dev/x?baud=50¶    baud: 50    | 4: baud: the URL gives this too
            sources:¶  a: serial://dev/x                                   | 2: url: a full path takes a third slash
            sources:¶  a: tpc://host:1                                     | 2: url: unknown scheme 'tpc'; did you mean 'tcp'?
            sources:¶  a: tcp://host                                       | 2: url: expected HOST:PORT
            sources:¶  a: tcp://::1:5                                      | 2: url: expected HOST:PORT, with an IPv6 address in [ ]
            sources:¶  a: udp://127.0.0.1:5                                | 2: url: a udp source joins a multicast group
            sources:¶  a: tcp://h:1?timeout=10                             | 2: timeout: expected a duration
            sources:¶  a: tcp://h:1?protocols=raw,sbp                      | 2: protocols: raw relays every byte
            sources:¶  a: tcp://h:1?corrections=a                          | 2: corrections: nothing goes back
            sources:¶  nearest: sim://base                                 | 2: 'nearest' is reserved
            sources:¶  a b: sim://base                                     | 2: a link's name
            sources:¶  a: tcp://${UNSET}:1                                 | 2: the environment variable UNSET is not set
            sources: {a: "sim://base"}¶outputs: {a: "tcp://h:1"}           | 2: there is already a link named 'a'
            sources: {base: "sim://base"}¶outputs: {o: "tcp://h:1?corrections=bsae"} | 2: corrections: there is no source named 'bsae'; did you mean 'base'?
            outputs:¶  o: tcp://h:1?topics=*/sbp/*/MSG_OSB                 | 2: topics: sbp has no message named
            outputs:¶  o: tcp://h:1?topics=*/nav                           | 2: topics: nav messages exist as JSON only
            outputs:¶  o: tcp://h:1?max-rate=900                           | 2: max-rate: this applies to corrections
            outputs:¶  o: tcp-listen://:1?allow=10.0.0.0/33                | 2: allow: '10.0.0.0/33' is no address or range
            outputs:¶  o: udp-listen://:1?verify=never                     | 2: verify: 'never' needs 'allow'
            http: localhost                                                | 1: http: expected HOST:PORT
            http: off¶http-origins: example.org | 2: http-origins: expected an origin
            """)
    void aFaultGetsItsFileLineAndCause(String yaml, String expected) {
        assertThatThrownBy(() -> check(yaml.replace('¶', '\n').replace('→', '\t')))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("broker.yaml:" + expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            sources:¶  a: tcp://me:hunter2@host
            sources:¶  a: tcp://me:hunter2?x@host:1
            sources:¶  a: me:hunter2@host:1
            sources:¶  a:¶    url: tcp://h:1¶    password: *hunter2
            sources:¶  a:¶    url: tcp://h:1¶    password: "hunter2
            sources:¶  a:¶    url: tcp://h:1¶    password: @hunter2
            sources:¶  a:¶    url: tcp://h:1¶    password: !hunter2!x y
            sources:¶  a: {url: "tcp://h:1", password:hunter2}
            """)
    void noErrorQuotesAPassword(String yaml) {
        assertThatThrownBy(() -> check(yaml.replace('¶', '\n')))
                .isInstanceOf(ConfigException.class)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void whatAFailedSaveOrACopyFromAWebPageLeavesIsNamed() {
        Map.of(
                        "",
                        ":1: the file has no keys",
                        TEXT.replace("url: s", "url:\u00A0s"),
                        ":4: replace the no-break spaces",
                        "```yaml\n" + TEXT,
                        ":1: remove the ``` lines")
                .forEach((text, cause) -> assertThatThrownBy(() -> read(text.getBytes(StandardCharsets.UTF_8)))
                        .hasMessageContaining("broker.yaml" + cause));
    }

    @Test
    void damagedFilesGiveConfigErrorsAndNothingElse() throws IOException {
        Random random = new Random(2);
        int refused = 0;
        for (int i = 0; i < 1500; i++) {
            StringBuilder text = new StringBuilder(TEXT);
            for (int edit = 0; edit < 3; edit++) {
                text.setCharAt(random.nextInt(text.length()), "\t\n :*&![]{}\"'#%-?|>@,\0é".charAt(random.nextInt(23)));
            }
            try {
                read(text.toString().getBytes(StandardCharsets.UTF_8));
            } catch (ConfigException e) {
                assertThat(e.getMessage()).containsPattern("broker.yaml:[0-9]+: ");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(500);
    }

    @Test
    void aUrlGivesItsLoginAndQueryAsKeysAndIsShownWithoutThem() {
        Config.Flags flags = new Config.Flags(
                null,
                List.of("cors=ntrip://me@example.org:p@ss:w%2Frd+@[::1]:2101/MOUNT?gga=${PLACE}&topics=a&topics=b"),
                List.of("tcp-listen://:1?allow=::1"),
                null);

        List<LinkConfig> links = Config.read(flags, Map.of("PLACE", "$1")).links();

        LinkConfig cors = links.get(0);
        assertThat(cors.url()).hasToString("ntrip://[::1]:2101/MOUNT");
        assertThat(cors.address(Address.REQUIRED)).isEqualTo(new Address("::1", 2101));
        assertThat(cors.settings().text("user")).contains("me@example.org");
        assertThat(cors.settings().text("password")).contains("p@ss:w/rd+");
        assertThat(cors.settings().text("gga")).contains("$1");
        assertThat(cors.settings().list("topics", String::valueOf)).containsExactly("a", "b");
        assertThat(links.get(1).name()).isEqualTo("output-1");
    }

    @Test
    void fileNamesAreRelativeToTheConfig() throws IOException {
        assertThat(read("key: certs/a.pem".getBytes(StandardCharsets.UTF_8))
                        .top()
                        .path("key"))
                .contains(folder.resolve("certs/a.pem"));
    }

    @Test
    void quantitiesHaveUnits() {
        assertThat(List.of(
                        Units.duration("500ms"),
                        Units.duration("1.5s"),
                        Units.duration("30d"),
                        Units.durationOrOff("off")))
                .containsExactly(Duration.ofMillis(500), Duration.ofMillis(1500), Duration.ofDays(30), Duration.ZERO);
        assertThat(List.of(Units.size("900"), Units.size("64KiB"), Units.size("2 GB"), Units.distance("1.5km")))
                .containsExactly(900L, 65_536L, 2_000_000_000L, 1500L);
    }

    private void check(String yaml) throws IOException {
        Rig.check(yaml + "\n");
    }

    private Config read(byte[] bytes) throws IOException {
        return Config.read(Config.Flags.of(Files.write(folder.resolve("broker.yaml"), bytes)), Map.of());
    }
}
