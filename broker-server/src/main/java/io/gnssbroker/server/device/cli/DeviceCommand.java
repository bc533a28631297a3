package io.gnssbroker.server.device.cli;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.JsonWriter;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.device.Order;
import io.gnssbroker.server.device.Poll;
import io.gnssbroker.server.device.Receiver;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.Line;
import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.log.Logging;
import io.gnssbroker.server.remote.RunningBroker;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** {@code gnss-broker device TARGET ...} */
@Command(
        name = "device",
        description = {
            "Controls a receiver, without stopping its stream.",
            "TARGET is a source of a running broker, such as base, or a link URL to open directly, such as"
                    + " serial:///dev/ttyACM0?baud=auto."
        },
        customSynopsis = "gnss-broker device TARGET COMMAND [OPTIONS]",
        preprocessor = TargetFirst.class,
        subcommands = {
            SettingsCommand.class,
            FilesCommand.class,
            ConfigCommand.class,
            BaseCommand.class,
            AidCommand.class
        })
public final class DeviceCommand {
    private static final Duration LONGEST = Duration.ofDays(30);

    /** What a command does once it has the receiver. */
    interface Job {
        void run(Conversation conversation) throws IOException;
    }

    @Spec
    private CommandSpec spec;

    @Mixin
    private RunningBroker broker = new RunningBroker();

    @Option(
            names = "--connection",
            paramLabel = "ID",
            scope = ScopeType.INHERIT,
            description = "Which receiver, if the source has several.")
    private @Nullable Long connection;

    @Option(
            names = {"--yes", "-y"},
            scope = ScopeType.INHERIT,
            description = "Do not ask before erasing or resetting.")
    private boolean yes;

    @Option(
            names = "--json",
            scope = ScopeType.INHERIT,
            description = "Print info, settings, keys and listings as JSON.")
    boolean json;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            scope = ScopeType.INHERIT,
            description = "How long to go on asking a receiver that does not answer (12s).")
    private @Nullable String timeout;

    @Option(
            names = "--retry",
            paramLabel = "TIME",
            scope = ScopeType.INHERIT,
            description = "How long a reply may take before the request is repeated (1s).")
    private @Nullable String retry;

    @Nullable
    String target;

    @Command(name = "info", description = "Prints make, model and firmware.")
    void info() throws IOException {
        talk(conversation -> print(new Receiver(conversation).describe(), ": "));
    }

    @Command(name = "poll", description = "Asks for a message, and prints it as JSON.")
    void poll(
            @Parameters(
                            arity = "1..*",
                            paramLabel = "MESSAGE",
                            description = "MON-VER, CFG-MSG msgClass=1 msgID=7, GGA or PUBX,00.")
                    List<String> words)
            throws IOException {
        Poll poll = checked(() -> Poll.parse(String.join(" ", words)));
        talk(conversation -> {
            for (Frame frame : poll.run(conversation)) {
                out().println(new String(new JsonWriter().write(frame).drain(), StandardCharsets.UTF_8));
            }
        });
    }

    @Command(name = "send", description = "Sends a message, and waits for its ACK or NAK if it has one.")
    void send(
            @Parameters(
                            arity = "1..*",
                            paramLabel = "MESSAGE",
                            description = "CFG-RATE measRate=200 navRate=1 timeRef=1, or PUBX,40,GLL,0,0,0,0,0,0.")
                    List<String> words)
            throws IOException {
        Order order = checked(() -> Receiver.sendable(Order.parse(String.join(" ", words))));
        if (order.isDrastic()) {
            confirm(order.name() + " resets the receiver or erases something on it. Send it?");
        }
        talk(conversation -> say(order.name() + " " + new Receiver(conversation).send(order)));
    }

    @Command(name = "reset", description = "Restarts the receiver.")
    void reset(@Option(names = "--erase", description = "Also return to the factory's configuration.") boolean erase)
            throws IOException {
        confirm(erase ? "Erase the receiver's configuration and restart it?" : "Restart the receiver?");
        talk(conversation -> new Receiver(conversation).reset(erase));
        say("reset sent");
    }

    /** Takes control of the target for one job. */
    void talk(Job job) throws IOException {
        Duration again = duration("--retry", retry, Conversation.DEFAULT_RETRY);
        Duration patience = duration("--timeout", timeout, Conversation.DEFAULT_TIMEOUT);
        String name = target();
        if (LinkConfig.isName(name)) {
            try (Line line = new RemoteLine(broker, name, connection)) {
                job.run(new Conversation(line, again, patience));
            }
        } else {
            try (DirectLink link = new DirectLink(name.startsWith("/") ? "serial://" + name : name);
                    Line line = link.open()) {
                job.run(new Conversation(line, again, patience));
            }
        }
    }

    private String target() {
        if (target == null) {
            throw misuse("name the TARGET before the command, as in 'gnss-broker device base info'");
        } else if (target.matches("(?i)https?://.*")) {
            throw misuse("give the source's name as TARGET, and the broker's URL with --http");
        }
        return target;
    }

    Duration duration(String option, @Nullable String text, Duration otherwise) {
        try {
            Duration duration = text == null ? otherwise : Units.duration(text);
            if (duration.isZero() || duration.compareTo(LONGEST) > 0) {
                throw new IllegalArgumentException("it must be more than 0, and at most 30d");
            }
            return duration;
        } catch (IllegalArgumentException e) {
            throw misuse(option + ": " + e.getMessage());
        }
    }

    /** Reads an argument; a fault in it is one of usage, and is found before the receiver is touched. */
    <T> T checked(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (IllegalArgumentException e) {
            throw misuse(String.valueOf(e.getMessage()));
        }
    }

    ParameterException misuse(String message) {
        return new ParameterException(spec.commandLine(), message);
    }

    /** Throws unless the user agrees. */
    void confirm(String question) throws IOException {
        target();
        if (yes) {
            return;
        }
        err().print(Logging.printable(question) + " [y/N] ");
        err().flush();
        String answer = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8)).readLine();
        if (answer == null || !answer.strip().matches("(?i)y(es)?")) {
            throw new IOException("nothing was changed; answer y, or give --yes");
        }
    }

    /** Prints a line, in which a receiver's text stays text. */
    void say(String line) {
        out().println(Logging.printable(line));
    }

    void print(Map<String, ?> values, String separator) {
        if (json) {
            printJson(values);
        } else {
            values.forEach((name, value) -> say(name + separator + value));
        }
    }

    void printJson(Object tree) {
        say(new String(Json.write(tree), StandardCharsets.UTF_8));
    }

    ProgressBar progress(String unit) {
        return new ProgressBar(err(), unit);
    }

    private PrintWriter out() {
        return spec.commandLine().getOut();
    }

    PrintWriter err() {
        return spec.commandLine().getErr();
    }
}
