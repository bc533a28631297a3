package io.gnssbroker.server.decode;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.ForwardedStreams;
import io.gnssbroker.message.JsonWriter;
import io.gnssbroker.nav.NavMessage;
import io.gnssbroker.nav.Navigator;
import io.gnssbroker.route.Topic;
import io.gnssbroker.route.TopicFilter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gnss-broker decode}. */
@Command(name = "decode", description = "Print the frames of a file or standard input, as JSON lines by default.")
public final class DecodeCommand implements Callable<Integer> {
    /** Output goes out in pieces of about this size, which stay in the processor's cache. */
    private static final int PIECE = 60 * 1024;

    private enum Format {
        JSON,
        SBP_JSON,
        RAW
    }

    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A recording, gzipped or not. Default: standard input.")
    private @Nullable Path file;

    @Option(
            names = "--topic",
            paramLabel = "FILTER",
            description = "Only these topics, such as '*/sbp/*/MSG_OBS'; '*/nav' gives FIX and SKY. Repeatable.")
    private List<String> topics = new ArrayList<>();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "json (default), sbp-json (as libsbp's sbp2json) or raw (the frames' bytes).")
    private String formatName = "json";

    @Option(names = "--payload", description = "Add each frame's payload, in base64, to its fields.")
    private boolean payload;

    @Option(
            names = "--protocols",
            split = ",",
            paramLabel = "NAME",
            description = "Look only for these: sbp, ubx, nmea, rtcm3, ne.")
    private List<String> protocols = new ArrayList<>();

    @Option(names = "--nmea-checksum", paramLabel = "RULE", description = "required (default) or optional.")
    private String nmeaChecksum = "required";

    @Option(names = "--unwrap-fwd", description = "Also print the frames inside SBP's MSG_FWD.")
    private boolean unwrap;

    @Mixin
    private SbpVersionOption sbp = new SbpVersionOption();

    private final InputStream stdin;
    private final OutputStream stdout;
    private final JsonWriter json = new JsonWriter();
    private final ByteArrayOutputStream raw = new ByteArrayOutputStream();
    private Format format = Format.JSON;
    private List<TopicFilter> filters = List.of();
    private long written;

    public DecodeCommand() {
        this(System.in, new StandardOutput());
    }

    DecodeCommand(InputStream stdin, OutputStream stdout) {
        this.stdin = stdin;
        this.stdout = stdout;
    }

    @Override
    public Integer call() throws IOException {
        Framing framing = readOptions();

        try (Recording recording = Recording.open(file, stdin, framing)) {
            decode(recording);
            spec.commandLine().getErr().println(summary(recording));
            recording.requireFrames();
            return 0;
        } catch (StandardOutput.ClosedException e) {
            return 0;
        }
    }

    private Framing readOptions() {
        try {
            format = switch (formatName) {
                case "json" -> Format.JSON;
                case "sbp-json" -> Format.SBP_JSON;
                case "raw" -> Format.RAW;
                default ->
                    throw new IllegalArgumentException(
                            "unknown format '" + formatName + "'; use json, sbp-json or raw");
            };
            filters = topics.stream().map(DecodeCommand::filter).toList();
            if (wantsNav() && format != Format.JSON) {
                throw new IllegalArgumentException("FIX and SKY exist only in the format json");
            } else if (!List.of("required", "optional").contains(nmeaChecksum)) {
                throw new IllegalArgumentException(
                        "--nmea-checksum is required or optional, not '" + nmeaChecksum + "'");
            }
            json.payload(payload).sbpVersion(sbp.version);
            Framing framing = protocols.isEmpty()
                    ? Framing.ALL
                    : Framing.of(protocols.stream().map(Protocol::of).collect(Collectors.toSet()));
            return nmeaChecksum.equals("optional") ? framing.withOptionalNmeaChecksum() : framing;
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), e.getMessage(), e);
        }
    }

    /** A file has no source name, so a filter's first level matches whatever it is, and must not be mistaken. */
    private static TopicFilter filter(String text) {
        TopicFilter filter = TopicFilter.parse(text);
        boolean startsWithProtocol = Arrays.stream(Protocol.values())
                .anyMatch(protocol -> protocol.id().equalsIgnoreCase(filter.source()));
        if (startsWithProtocol && filter.protocol().equals(TopicFilter.ANY)) {
            throw new IllegalArgumentException("a topic starts with its source; write '*/" + text + "'");
        }
        return filter;
    }

    private boolean wantsNav() {
        return filters.stream().anyMatch(filter -> filter.protocol().equals(Protocol.NAV.id()));
    }

    private void decode(Recording recording) throws IOException {
        Navigator navigator = wantsNav() ? new Navigator(this::print) : null;
        Consumer<Frame> take =
                navigator == null ? this::print : ((Consumer<Frame>) this::print).andThen(navigator::accept);
        Consumer<Frame> takeUnwrapped = take.andThen(Frame::release);
        try (ForwardedStreams forwarded = new ForwardedStreams()) {
            Consumer<Frame> out = unwrap ? take.andThen(frame -> forwarded.accept(frame, takeUnwrapped)) : take;
            while (recording.read(out)) {
                drain();
            }
            forwarded.finish(takeUnwrapped);
            if (navigator != null) {
                navigator.flush();
            }
            drain();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private void print(Frame frame) {
        boolean fits = format != Format.SBP_JSON || frame.protocol() == Protocol.SBP;
        if (!fits || (!filters.isEmpty() && !isWanted(source -> Topic.of(source, frame)))) {
            return;
        }
        written++;
        switch (format) {
            case JSON -> json.write(frame).newline();
            case SBP_JSON -> json.writeFlat(frame).newline();
            case RAW -> raw.writeBytes(frame.bytes());
        }
        if (json.size() > PIECE) {
            try {
                drain();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private void print(NavMessage message) {
        if (isWanted(source -> new Topic(source, Protocol.NAV, message.sender(), message.name(), Frame.NONE))) {
            written++;
            message.writeTo(json, null);
            json.newline();
        }
    }

    private boolean isWanted(Function<String, Topic> topicOfSource) {
        return filters.stream().anyMatch(filter -> filter.matches(topicOfSource.apply(filter.source())));
    }

    private void drain() throws IOException {
        if (format == Format.RAW) {
            raw.writeTo(stdout);
            raw.reset();
        } else {
            json.drainTo(stdout);
        }
    }

    private String summary(Recording recording) {
        return recording.frames() + " frames, " + (written == recording.frames() ? "" : written + " written, ")
                + recording.skippedBytes() + " bytes skipped";
    }
}
