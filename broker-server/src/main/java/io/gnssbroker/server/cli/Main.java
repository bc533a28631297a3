package io.gnssbroker.server.cli;

import io.gnssbroker.server.auth.PasswdCommand;
import io.gnssbroker.server.config.ConfigException;
import io.gnssbroker.server.convert.ConvertCommand;
import io.gnssbroker.server.decode.DecodeCommand;
import io.gnssbroker.server.decode.EncodeCommand;
import io.gnssbroker.server.device.cli.DeviceCommand;
import io.gnssbroker.server.inspect.InspectCommand;
import io.gnssbroker.server.inspect.StatusCommand;
import io.gnssbroker.server.log.Logging;
import io.gnssbroker.server.status.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/**
 * The {@code gnss-broker} command. A subcommand fails with exit code 1 by throwing an {@link IOException}, and with 2
 * by throwing a {@link ConfigException} or picocli's {@code ParameterException}; only the message is shown.
 */
@Command(
        name = "gnss-broker",
        description = "Takes GNSS receiver streams, publishes them on topics, and relays RTK corrections to rovers.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT,
        synopsisSubcommandLabel = "COMMAND")
public final class Main {
    private boolean verbose;

    private Main() {}

    private static Map<String, Supplier<Object>> commands() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("demo", () -> new DemoCommand());
        commands.put("run", () -> new RunCommand());
        commands.put("check", () -> new CheckCommand());
        commands.put("decode", () -> new DecodeCommand());
        commands.put("encode", () -> new EncodeCommand());
        commands.put("convert", () -> new ConvertCommand());
        commands.put("inspect", () -> new InspectCommand());
        commands.put("status", () -> new StatusCommand());
        commands.put("device", () -> new DeviceCommand());
        commands.put("passwd", () -> new PasswdCommand());
        commands.put("ports", () -> new PortsCommand());
        return commands;
    }

    public static void main(String[] args) {
        // Netty would search the network interfaces for something to put in channel ids, which nothing here shows.
        System.getProperties().putIfAbsent("io.netty.machineId", "00:00:00:00:00:00");
        System.getProperties().putIfAbsent("io.netty.processId", "0");
        int exitCode = commandLine(args).execute(args);
        Logging.flush();
        System.exit(exitCode);
    }

    /** Returns a parser for these arguments. Reading a command's annotations takes time, so only theirs is read. */
    public static CommandLine commandLine(String... args) {
        Main main = new Main();
        CommandLine line = new CommandLine(main);
        Map<String, Supplier<Object>> commands = commands();
        if (args.length > 0 && commands.containsKey(args[0])) {
            commands.keySet().removeIf(name -> !name.equals(args[0]));
        }
        commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
        return line.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler(Main::misused)
                .setExecutionExceptionHandler(main::failed);
    }

    @Option(names = "--verbose", scope = ScopeType.INHERIT, description = "Log more, and show stack traces.")
    void verbose(boolean on) {
        verbose = on;
        if (on) {
            Logging.beVerbose();
        }
    }

    private static int misused(CommandLine.ParameterException fault, String[] args) {
        CommandLine line = fault.getCommandLine();
        // A URL that has lost its flag is quoted back, and may hold a password.
        String message = String.valueOf(fault.getMessage())
                .replaceAll("://[^'\\s]*@", "://")
                .replaceAll("password=[^'&\\s]*", "password=...");
        line.getErr().println("gnss-broker: " + Logging.printable(message));
        if (line.getParent() == null) {
            line.usage(line.getErr());
        } else {
            CommandLine.UnmatchedArgumentException.printSuggestions(fault, line.getErr());
            line.getErr().println("See '" + line.getCommandSpec().qualifiedName() + " --help'.");
        }
        return ExitCode.USAGE;
    }

    private int failed(Exception fault, CommandLine line, ParseResult parsed) {
        Throwable cause = fault instanceof UncheckedIOException wrapper && wrapper.getCause() != null
                ? wrapper.getCause()
                : fault;
        boolean expected = cause instanceof IOException || cause instanceof ConfigException;
        line.getErr()
                .println("gnss-broker: "
                        + Logging.printable(
                                expected ? String.valueOf(cause.getMessage()) : cause + " (--verbose shows where)"));
        if (verbose) {
            fault.printStackTrace(line.getErr());
        }
        line.getErr().flush();
        return cause instanceof ConfigException ? ExitCode.USAGE : ExitCode.SOFTWARE;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"gnss-broker " + Status.version()};
        }
    }
}
