package io.gnssbroker.deploy;

import java.time.LocalDate;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** gnss-broker(1) in roff. Commands and options come from the parser, so the page cannot fall behind. */
final class ManPage {
    private static final String HEAD = """
            .TH GNSS\\-BROKER 1 %s "gnss\\-broker %s" "User Commands"
            .nh
            .ad l
            .SH NAME
            gnss\\-broker \\- broker for GNSS receiver streams and RTK corrections
            .SH SYNOPSIS
            .B gnss\\-broker
            .I COMMAND
            .RI [ ARGUMENT ]...
            .SH DESCRIPTION
            """;

    private static final String TAIL = """
            .SH SIGNALS
            SIGHUP makes a running broker read its config again. SIGTERM and SIGINT stop it.
            .SH EXIT STATUS
            0 when done, 1 on a failure, 2 on bad usage or a bad config.
            .SH ENVIRONMENT
            .TP
            .B JAVA_HOME
            The Java to use, 17 or later. Default: the one on PATH.
            .TP
            .B JAVA_OPTS
            More JVM flags, which win over the broker's own.
            .TP
            .B GNSS_BROKER_CACHE
            The folder for class archives and native libraries. Default: \\(ti/.cache/gnss\\-broker.
            .TP
            .B GNSS_BROKER_CDS
            How the class archive that speeds up later starts is made: background (the default), wait or off.
            .SH FILES
            .TP
            .I /etc/gnss\\-broker/broker.yaml
            The service's config.
            .TP
            .I /etc/gnss\\-broker/environment
            The service's environment variables.
            .TP
            .I /var/lib/gnss\\-broker
            Where the service may write recordings.
            .SH SEE ALSO
            The manual in /usr/share/doc/gnss\\-broker.
            """;

    /** A line width at which picocli leaves the wrapping to roff. */
    private static final int UNWRAPPED = 1000;

    private final StringBuilder roff = new StringBuilder();

    private ManPage() {}

    static String of(CommandLine line, String version, LocalDate date) {
        ManPage page = new ManPage();
        page.roff.append(HEAD.formatted(date, version));
        page.text(line.getCommandSpec().usageMessage().description());
        page.roff.append(".SH OPTIONS\nEvery command takes these.\n");
        line.getCommandSpec().options().forEach(page::argument);
        page.roff.append(".SH COMMANDS\n");
        page.subcommands(line);
        return page.roff.append(TAIL).toString();
    }

    private void subcommands(CommandLine parent) {
        // An alias is a second entry for the same command.
        parent.getSubcommands().values().stream()
                .distinct()
                .filter(line -> !line.getCommandSpec().usageMessage().hidden())
                .forEach(this::command);
    }

    private void command(CommandLine line) {
        CommandSpec spec = line.getCommandSpec();
        roff.append(".SS ").append(escape(spec.qualifiedName())).append('\n');
        spec.usageMessage().width(UNWRAPPED);
        text(new Help(spec, Help.defaultColorScheme(Help.Ansi.OFF)).synopsis(0));
        roff.append(".PP\n");
        text(spec.usageMessage().description());
        List<OptionSpec> common = spec.root().options();
        spec.positionalParameters().forEach(this::argument);
        spec.options().stream()
                .filter(option ->
                        common.stream().noneMatch(same -> same.longestName().equals(option.longestName())))
                .forEach(this::argument);
        subcommands(line);
    }

    private void argument(ArgSpec argument) {
        if (argument.hidden()) {
            return;
        }
        roff.append(".TP\n");
        if (argument instanceof OptionSpec option) {
            roff.append("\\fB")
                    .append(escape(String.join(", ", option.names())))
                    .append("\\fR");
        }
        if (argument.arity().max() > 0) {
            roff.append(argument.isOption() ? " \\fI" : "\\fI")
                    .append(escape(argument.paramLabel()))
                    .append("\\fR");
        }
        roff.append('\n');
        text(argument.description());
    }

    /** The zero-width escape keeps a line that starts with a dot or a quote from being taken for a request. */
    private void text(String... lines) {
        for (String line : lines) {
            line.replace("%n", "\n")
                    .replace("%%", "%")
                    .lines()
                    .forEach(part ->
                            roff.append("\\&").append(escape(part.strip())).append('\n'));
        }
    }

    private static String escape(String text) {
        return text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq");
    }
}
