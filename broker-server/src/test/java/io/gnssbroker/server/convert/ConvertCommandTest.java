package io.gnssbroker.server.convert;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.testing.Corpus;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ConvertCommandTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final StringWriter err = new StringWriter();

    @Test
    void theWeekComesFromTheDateWhereTheStreamDoesNotTell() {
        assertThat(convert("rtk/base-msm7.rtcm3", "--to", "sbp", "--date", "2017-05-12"))
                .isZero();

        assertThat(err.toString()).startsWith("GPS week 1948 (2017-05-12), taken from --date");
        assertThat(weeks()).containsExactly(1948);
    }

    @Test
    void withNoDateTheClockIsUsedAndNamed() {
        assertThat(convert("rtk/base-msm7.rtcm3", "--to", "sbp")).isZero();

        assertThat(err.toString()).contains("taken from the host's clock; for an older recording give --date");
    }

    @Test
    void aDateLaterInTheStreamWinsFromTheFirstEpochOn() {
        InputStream stdin = new ByteArrayInputStream(Corpus.bytes("captures/rtcm3/legacy-gps-glonass.rtcm3"));

        assertThat(run(stdin, "-", "--to", "sbp", "--date", "2012-01-01")).isZero();

        assertThat(err.toString()).startsWith("GPS week 1562 (2009-12-18), taken from the stream");
        assertThat(weeks()).containsExactly(1562);
    }

    @Test
    void whatIsLeftOutIsReportedOnceWithItsCount() {
        assertThat(convert("captures/rtcm3/trimble-msm4.rtcm3", "--to", "sbp")).isZero();

        assertThat(err.toString())
                .containsOnlyOnce("the GLONASS channel is not known")
                .contains("left out 46 messages (rtcm3 1008, rtcm3 1013, rtcm3 1033): the target has no such message");
    }

    @Test
    void rawDataGetsItsPositionAndAntenna() {
        assertThat(convert(
                        "captures/ubx/m8t-rawx.ubx",
                        "--to",
                        "rtcm3-msm4",
                        "--position",
                        "-33.9,18.4,50",
                        "--antenna",
                        "ADVNULLANTENNA"))
                .isZero();

        assertThat(Frames.split(out.toByteArray()))
                .extracting(Frame::type)
                .startsWith(1005, 1008, 1033, 1074, 1104, 1074);
    }

    @Test
    void aLivePipeIsNotHeldUpForTheWeek() throws Exception {
        PipedOutputStream base = new PipedOutputStream();
        PipedInputStream stdin = new PipedInputStream(base, 4096);
        CompletableFuture<Integer> exitCode = CompletableFuture.supplyAsync(() -> run(stdin, "--to", "sbp"));
        try (base) {
            base.write(Corpus.join(Corpus.frames("rtk/base-msm7.rtcm3").subList(0, 2)));
            base.flush();

            Rig.until(() -> !weeks().isEmpty());
        }
        assertThat(exitCode.get(40, TimeUnit.SECONDS)).isZero();
    }

    @Test
    void aFileWithNothingToConvertFailsAndSaysWhy() {
        assertThat(convert("captures/sbp/piksi-v2-2015-obs45.sbp", "--to", "rtcm3-msm4"))
                .isOne();

        assertThat(err.toString())
                .contains("left out 114 messages (sbp MSG_OBS_DEP_A)", "can be converted to rtcm3-msm4");
        assertThat(out.size()).isZero();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--to rinex | use sbp, rtcm3-msm4 or rtcm3-msm7",
                "--date 2020-01-01 | --to",
                "--to sbp --date 12.5.2017 | such as 2024-03-13",
                "--to sbp --date 1970-01-01 | since 1980-01-06",
                "--to sbp --position 1,2 | LAT,LON,HEIGHT"
            })
    void badUsageSaysWhatToWrite(String arguments, String advice) {
        assertThat(run(InputStream.nullInputStream(), arguments.split(" ", -1))).isEqualTo(2);

        assertThat(err.toString().lines().findFirst().orElseThrow()).contains(advice);
    }

    private int convert(String capture, String... options) {
        String[] arguments = Arrays.copyOf(options, options.length + 1);
        arguments[options.length] = Corpus.path(capture).toString();
        return run(InputStream.nullInputStream(), arguments);
    }

    private int run(InputStream stdin, String... arguments) {
        return new CommandLine(new ConvertCommand(stdin, out))
                .setErr(new PrintWriter(err, true))
                .execute(arguments);
    }

    private List<Integer> weeks() {
        return Frames.split(out.toByteArray()).stream()
                .filter(frame -> frame.type() == 0x4A)
                .map(frame -> Objects.requireNonNull(Messages.read(frame)).getInt("header.t.wn"))
                .distinct()
                .toList();
    }
}
