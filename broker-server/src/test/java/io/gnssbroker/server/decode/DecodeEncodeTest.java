package io.gnssbroker.server.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.message.Messages;
import io.gnssbroker.testing.Corpus;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.SequenceInputStream;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class DecodeEncodeTest {
    private static final String GGA = "$GPGGA,092725.00,4717.11399,N,00833.91590,E,1,8,1.01,499.6,M,48.0,M,,0*5B";
    private static final String LOG = (GGA + "\r\n").repeat(2);
    private static final Frame HEARTBEAT = Messages.sbp("MSG_HEARTBEAT", 7, Map.of("flags", 5));
    private static final String HEARTBEAT_JSON =
            "{\"protocol\":\"sbp\",\"sender\":7,\"name\":\"MSG_HEARTBEAT\",\"fields\":{\"flags\":5}}";

    private record Run(int exit, ByteArrayOutputStream stdout, String err) {
        byte[] bytes() {
            return stdout.toByteArray();
        }

        String text() {
            return stdout.toString(UTF_8);
        }
    }

    private static Run run(BiFunction<InputStream, OutputStream, Object> command, InputStream stdin, String... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        StringWriter err = new StringWriter();
        int exit = new CommandLine(command.apply(stdin, out))
                .setErr(new PrintWriter(err, true))
                .execute(args);
        return new Run(exit, out, err.toString());
    }

    private static Run decode(byte[] stdin, String... args) {
        return run(DecodeCommand::new, new ByteArrayInputStream(stdin), args);
    }

    private static Run encode(byte[] stdin) {
        return run(EncodeCommand::new, new ByteArrayInputStream(stdin));
    }

    private static InputStream byteByByte(byte[] bytes) {
        return new SequenceInputStream(Collections.enumeration(IntStream.range(0, bytes.length)
                .mapToObj(i -> new ByteArrayInputStream(bytes, i, 1))
                .toList()));
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (OutputStream zip = new GZIPOutputStream(out)) {
            zip.write(bytes);
        }
        return out.toByteArray();
    }

    @Test
    void decodeThenEncodeGivesTheFramesOfEveryCapturesTable() {
        for (String capture : Corpus.captures()) {
            byte[] bytes = Corpus.bytes(capture);
            ByteArrayOutputStream frames = new ByteArrayOutputStream();
            List<Corpus.Row> rows = Corpus.table(capture);
            rows.forEach(row -> frames.write(bytes, row.offset(), row.length()));

            Run decoded = decode(new byte[0], Corpus.path(capture).toString());

            assertThat(decoded.exit()).as(capture).isEqualTo(rows.isEmpty() ? 1 : 0);
            assertThat(decoded.err())
                    .as(capture)
                    .startsWith(rows.size() + " frames, " + (bytes.length - frames.size()) + " bytes skipped");
            assertThat(Arrays.mismatch(encode(decoded.bytes()).bytes(), frames.toByteArray()))
                    .as(capture)
                    .isEqualTo(-1);
        }
    }

    @Test
    void theFlatFormHoldsOnlySbpAndEncodesBack() {
        Run flat = decode(Corpus.join(List.of(HEARTBEAT, Frames.nmea("GPTXT,1"))), "--format", "sbp-json");

        assertThat(flat.text())
                .matches(
                        "\\{\"preamble\":85,\"msg_type\":65535,\"sender\":7,\"length\":4,\"payload\":\"BQAAAA==\",\"crc\":\\d+,\"flags\":5}\n");
        assertThat(flat.err()).startsWith("2 frames, 1 written, 0 bytes skipped");
        assertThat(encode(flat.bytes()).bytes()).isEqualTo(HEARTBEAT.bytes());
    }

    @Test
    void topicsSelectFramesAndFixes() {
        byte[] mixed =
                Corpus.join(List.of(HEARTBEAT, Frames.split(LOG.getBytes(UTF_8)).get(0)));

        assertThat(decode(mixed, "--topic", "base/sbp/7/msg_heartbeat", "--format", "raw")
                        .bytes())
                .isEqualTo(HEARTBEAT.bytes());
        assertThat(decode(mixed, "--topic", "*/nav/*/FIX").text())
                .hasLineCount(1)
                .contains("\"height\":547.6");
        assertThat(decode(mixed, "--topic", "sbp"))
                .matches(run -> run.exit() == 2 && run.err().contains("write '*/sbp'"));
    }

    @Test
    void wrappedFramesComeOutOnRequest() {
        byte[] inner = HEARTBEAT.bytes();
        byte[] wrappers = Corpus.join(List.of(
                Messages.sbp("MSG_FWD", 1, Map.of("fwd_payload", Arrays.copyOf(inner, 5))),
                Messages.sbp("MSG_FWD", 1, Map.of("fwd_payload", Arrays.copyOfRange(inner, 5, inner.length)))));

        assertThat(decode(wrappers).text()).hasLineCount(2);
        assertThat(decode(wrappers, "--unwrap-fwd", "--topic", "*/sbp/7", "--format", "raw")
                        .bytes())
                .isEqualTo(inner);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM"})
    void utf16ReadsLikeAscii(String charset) throws IOException {
        byte[] saved = LOG.getBytes(Charset.forName(charset));

        assertThat(decode(saved, "--format", "raw").text()).isEqualTo(LOG);
        assertThat(run(DecodeCommand::new, byteByByte(gzip(saved)), "--format", "raw")
                        .text())
                .isEqualTo(LOG);
        assertThat(encode(HEARTBEAT_JSON.getBytes(Charset.forName(charset))).bytes())
                .isEqualTo(HEARTBEAT.bytes());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[2026-01-05 10:00:00.123 UTC] @\r\n",
                "NMEA,@,1767607200000\n",
                "\"@\"\r\n",
                "@\r",
                "@ \r\n",
                "@"
            })
    void aLoggersAdditionsChangeNoSentence(String line) {
        byte[] log = line.replace("@", GGA).repeat(2).getBytes(UTF_8);

        assertThat(decode(log, "--format", "raw").text()).isEqualTo(LOG);
        assertThat(run(DecodeCommand::new, byteByByte(log), "--format", "raw").text())
                .isEqualTo(LOG);
    }

    @Test
    void aCutGzipFileGivesItsFramesAndFails() throws IOException {
        byte[] zipped = gzip(LOG.getBytes(UTF_8));
        Run run = decode(Arrays.copyOf(zipped, zipped.length - 4), "--format", "raw");

        assertThat(run.text()).isEqualTo(LOG);
        assertThat(run.exit()).isEqualTo(1);
        assertThat(run.err()).contains("standard input is cut short");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "55 0b 02 cc 04 14 70 3d d0 18 cf ef | hex text",
                "00000000: b562 0a04 0000 0e34 b562  .b.....4 | hex text",
                "$GPGLL,4717.11634,N,00833.91297,E | no checksum",
                "$GPGLL,4717.11634,N,00833.91297,E*00 | checksums are wrong",
                "3.04  OBSERVATION DATA  M  RINEX VERSION / TYPE | RINEX",
                "{\"offset\":0} | JSON",
                "Dear reader | plain text"
            })
    void aFileWithNoFramesIsNamedForWhatItLooksLike(String text, String guess) {
        Run run = decode((text + "\r\n").getBytes(UTF_8));

        assertThat(run.exit()).isEqualTo(1);
        assertThat(run.err())
                .contains("no frames in standard input: it looks like")
                .contains(guess);
    }

    @Test
    void emptyAndMissingFilesFail() {
        assertThat(decode(new byte[0]))
                .matches(run -> run.exit() == 1 && run.err().contains("it is empty"));
        assertThat(decode(new byte[0], "no-such.sbp"))
                .matches(run -> run.exit() == 1 && run.err().contains("there is no file no-such.sbp"));
    }

    @Test
    void sentencesWithNoChecksumReadOnRequestAndEncodeBack() {
        byte[] bare = "$GPHDT,274.04,T\r\n".getBytes(UTF_8);
        Run run = decode(bare, "--nmea-checksum", "optional");

        assertThat(run.text()).contains("\"headingT\":274.04");
        assertThat(encode(run.bytes()).bytes()).isEqualTo(bare);
    }

    @Test
    void encodeTakesIndentedObjectsArraysAndNotices() {
        String indented = HEARTBEAT_JSON.replace(",", ",\n  ");
        byte[] text = ("\uFEFF[" + indented + ",\n{\"event\":\"subscribed }\\\"\"},\n\n" + HEARTBEAT_JSON + "]")
                .getBytes(UTF_8);

        assertThat(HexFormat.of()
                        .formatHex(run(EncodeCommand::new, byteByByte(text)).bytes()))
                .isEqualTo(HexFormat.of().formatHex(HEARTBEAT.bytes()).repeat(2));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                ":5 | :-5 | line 3: field flags: -5 is outside 0 to 4294967295",
                "flags | flag | line 3: there is no field \"flag\" in [flags]",
                "}} | } | line 3: not valid JSON: the object is cut short",
                ":7, | :7;  | line 3: not valid JSON at column",
                "sbp | \u00e9 | line 3: the text is not UTF-8",
                "{\"pro | pro | line 3: expected a JSON object"
            })
    void encodeNamesTheLineThatItCannotTake(String good, String bad, String complaint) {
        String text = HEARTBEAT_JSON + "\r\n\r\n" + HEARTBEAT_JSON.replace(good, bad) + "\r\n" + HEARTBEAT_JSON;
        Run run = encode(text.getBytes(ISO_8859_1));

        assertThat(run.exit()).isEqualTo(1);
        assertThat(run.err()).contains("standard input, " + complaint);
        assertThat(run.bytes()).isEqualTo(HEARTBEAT.bytes());
    }
}
