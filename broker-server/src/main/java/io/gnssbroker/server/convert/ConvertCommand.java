package io.gnssbroker.server.convert;

import io.gnssbroker.convert.Converter;
import io.gnssbroker.convert.StationSupply;
import io.gnssbroker.convert.Target;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.geo.Position;
import io.gnssbroker.server.decode.Recording;
import io.gnssbroker.server.decode.StandardOutput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gnss-broker convert}. */
@Command(name = "convert", description = "Write the corrections of a file or standard input in another protocol.")
public final class ConvertCommand implements Callable<Integer> {
    /** About an hour of a base that sends every system once a second. */
    private static final int MAX_FRAMES_AHEAD = 20_000;

    private static final LocalDate FIRST_DATE = LocalDate.of(1980, 1, 6);
    private static final LocalDate LAST_DATE = LocalDate.of(2999, 12, 31);

    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A recording of SBP, RTCM 3 or UBX, gzipped or not. Default: standard input.")
    private @Nullable Path file;

    @Option(names = "--to", required = true, paramLabel = "TARGET", description = "sbp, rtcm3-msm4 or rtcm3-msm7.")
    private String target = "";

    @Option(
            names = "--date",
            paramLabel = "YYYY-MM-DD",
            description = "The day on which RTCM was recorded, if it does not tell. Default: today.")
    private @Nullable String date;

    @Option(
            names = "--position",
            paramLabel = "LAT,LON,HEIGHT",
            description = "The base's position, in degrees and metres above the ellipsoid, if the stream has none.")
    private @Nullable String position;

    @Option(names = "--antenna", paramLabel = "NAME", description = "The base's antenna, if the stream names none.")
    private @Nullable String antenna;

    private final InputStream stdin;
    private final OutputStream stdout;
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private long written;
    private boolean lookedFarEnough;

    public ConvertCommand() {
        this(System.in, new StandardOutput());
    }

    ConvertCommand(InputStream stdin, OutputStream stdout) {
        this.stdin = stdin;
        this.stdout = stdout;
    }

    @Override
    public Integer call() throws IOException {
        PrintWriter err = spec.commandLine().getErr();
        Summary summary = new Summary(err);
        Converter converter;
        StationSupply supply;
        try {
            converter =
                    new Converter(Target.of(target), date == null ? null : parseDate(date), Clock.systemUTC(), summary);
            supply = new StationSupply(position == null ? null : Position.parse(position), antenna);
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), e.getMessage(), e);
        }
        try (Recording recording = Recording.open(file, stdin, Framing.ALL)) {
            convert(recording, converter, frame -> supply.accept(frame, this::write));
            recording.requireFrames();
            summary.printLeftOut();
            if (written == 0) {
                throw new IOException("nothing in " + recording.name() + " can be converted to " + target
                        + "; 'gnss-broker inspect' shows what it holds");
            }
            err.println(recording.frames() + " frames read, " + written + " written, " + recording.skippedBytes()
                    + " bytes skipped");
            return 0;
        } catch (StandardOutput.ClosedException e) {
            return 0;
        }
    }

    private void convert(Recording recording, Converter converter, Consumer<Frame> out) throws IOException {
        Consumer<Frame> convert = frame -> converter.accept(frame, out);
        List<Frame> ahead = new ArrayList<>();
        boolean more = true;
        try {
            do {
                more = recording.read(frame -> {
                    lookedFarEnough = lookedFarEnough || converter.preview(frame);
                    ahead.add(frame.copy());
                });
            } while (more && !lookedFarEnough && ahead.size() < MAX_FRAMES_AHEAD && canReadOnAtOnce());
        } finally {
            // What came before a read that fails is written all the same.
            ahead.forEach(convert);
            ahead.clear();
            drain();
        }
        while (more) {
            more = recording.read(convert);
            drain();
        }
        converter.finish(out);
        drain();
    }

    /** Looking ahead for the week must not hold up a live stream. */
    private boolean canReadOnAtOnce() throws IOException {
        return (file == null || file.toString().equals("-")) ? stdin.available() > 0 : Files.isRegularFile(file);
    }

    private void write(Frame frame) {
        written++;
        pending.writeBytes(frame.bytes());
    }

    private void drain() throws IOException {
        pending.writeTo(stdout);
        pending.reset();
    }

    private static LocalDate parseDate(String text) {
        String problem = "--date is a day since " + FIRST_DATE + " such as 2024-03-13, not '" + text + "'";
        try {
            LocalDate date = LocalDate.parse(text);
            if (date.isBefore(FIRST_DATE) || date.isAfter(LAST_DATE)) {
                throw new IllegalArgumentException(problem);
            }
            return date;
        } catch (DateTimeParseException e) {
            throw new IllegalArgumentException(problem, e);
        }
    }
}
