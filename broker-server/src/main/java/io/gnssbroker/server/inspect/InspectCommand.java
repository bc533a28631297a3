package io.gnssbroker.server.inspect;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.config.LinkUrl;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.log.Logging;
import io.gnssbroker.server.record.Playlist;
import io.gnssbroker.server.record.StreamClock;
import io.gnssbroker.server.watch.Code;
import io.gnssbroker.server.watch.Demand;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code inspect}. It has done its job whatever it finds in a stream, and fails only if it cannot read one. */
@Command(
        description = "Tell what a stream holds: senders, messages, rates, damage, and what would stop a rover fixing.")
public final class InspectCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "FILE|URL",
            description = "A recording, a folder of them, - for standard input, or the URL of a source.")
    private String input = "";

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Option(names = "--base", description = "Judge it as a base, even if it looks like any other receiver.")
    private boolean base;

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "How long to listen to a URL. Default: 10s, or up to 31s while a station message is missing.")
    private @Nullable String duration;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Survey.Summary summary = survey();
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(new String(Json.write(SummaryForms.toJson(summary)), StandardCharsets.UTF_8));
        } else {
            SummaryForms.print(summary, out);
        }
        out.flush();
        List<String> ofStreams = Arrays.stream(Code.values()).map(Code::id).toList();
        return summary.totals().bytes() > 0
                        || ofStreams.containsAll(summary.findings().keySet())
                ? 0
                : 1;
    }

    private Survey.Summary survey() throws IOException, InterruptedException {
        Duration time = duration();
        if (!input.matches("(?s)[A-Za-z][A-Za-z0-9+-]*://.*")) {
            return survey(Path.of(input));
        }
        Config config =
                Config.read(new Config.Flags(null, List.of("inspect=" + input), List.of(), "off"), System.getenv());
        LinkUrl url = config.links().get(0).url();
        if (url.scheme().equals("file")) {
            return survey(Path.of(url.path()));
        }
        Logging.beQuiet();
        return new LinkSurvey(config, demand()).run(time, spec.commandLine().getErr());
    }

    private Survey.Summary survey(Path path) throws IOException {
        Survey survey = new Survey(demand(), false);
        StreamClock clock = new StreamClock();
        Consumer<Frame> frames = survey.connect(onClose -> {});
        try (Playlist playlist = new Playlist(path, System.in, Framing.ALL, this::warn)) {
            boolean more = true;
            while (more) {
                more = playlist.read(frame -> {
                    clock.accept(frame);
                    survey.advanceTo(TimeUnit.MILLISECONDS.toNanos(clock.elapsed()));
                    frames.accept(frame);
                });
            }
            // The last epoch lasts as long as the others.
            double seconds = clock.step() == 0 ? Double.NaN : (clock.elapsed() + clock.step()) / 1000.0;
            Survey.Summary summary =
                    survey.finish(path.toString(), seconds, playlist.skippedBytes(), playlist.checksumFailures(), true);
            String why = playlist.whyNoFrames();
            if (why != null) {
                summary.findings().replaceAll((code, general) -> "There are " + why + ".");
            }
            return summary;
        }
    }

    private void warn(String warning) {
        spec.commandLine().getErr().println("gnss-broker: " + Logging.printable(warning));
    }

    private Demand demand() {
        return base ? Demand.PLAIN : Demand.NONE;
    }

    private @Nullable Duration duration() {
        try {
            return duration == null ? null : Units.duration(duration);
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), "--duration: " + e.getMessage(), e);
        }
    }
}
