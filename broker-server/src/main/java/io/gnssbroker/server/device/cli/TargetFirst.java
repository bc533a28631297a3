package io.gnssbroker.server.device.cli;

import java.util.Map;
import java.util.Stack;
import picocli.CommandLine;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Takes TARGET out of the arguments before picocli, which would read a source named {@code base} as that command. */
final class TargetFirst implements IParameterPreprocessor {
    @Override
    public boolean preprocess(Stack<String> args, CommandSpec spec, ArgSpec unused, Map<String, Object> info) {
        int first = nextWord(args, spec, args.size() - 1);
        spec.subcommands().values().forEach(TargetFirst::showTarget);
        if (spec.userObject() instanceof DeviceCommand device && first >= 0) {
            int second = nextWord(args, spec, first - 1);
            if (!spec.subcommands().containsKey(args.get(first))
                    || (second >= 0 && spec.subcommands().containsKey(args.get(second)))) {
                device.target = args.remove(first);
            }
        }
        return false;
    }

    /** Picocli does not know of TARGET, and would leave it out of each usage line. */
    private static void showTarget(CommandLine line) {
        CommandSpec command = line.getCommandSpec();
        command.subcommands().values().forEach(TargetFirst::showTarget);
        StringBuilder synopsis = new StringBuilder(command.qualifiedName().replaceFirst("device", "device TARGET"));
        for (ArgSpec word : command.positionalParameters()) {
            String label = word.paramLabel() + (word.isMultiValue() ? "..." : "");
            synopsis.append(' ').append(word.required() ? label : "[" + label + "]");
        }
        command.usageMessage()
                .customSynopsis(synopsis + (command.subcommands().isEmpty() ? "" : " COMMAND") + " [OPTIONS]");
    }

    /** The arguments lie last first. Returns the index of the next that is no option and no option's value, or -1. */
    private static int nextWord(Stack<String> args, CommandSpec spec, int from) {
        int at = from;
        while (at >= 0 && args.get(at).startsWith("-")) {
            OptionSpec option = spec.optionsMap().get(args.get(at));
            at -= option == null ? 1 : 1 + option.arity().min();
        }
        return at;
    }
}
