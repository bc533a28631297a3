package io.gnssbroker.server.device.cli;

import java.util.Map;
import java.util.Stack;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Takes TARGET out of the arguments before picocli, which would read a source named {@code base} as that command. */
final class TargetFirst implements IParameterPreprocessor {
    @Override
    public boolean preprocess(Stack<String> args, CommandSpec spec, ArgSpec unused, Map<String, Object> info) {
        int first = nextWord(args, spec, args.size() - 1);
        // Subcommands inherit the preprocessor.
        if (spec.userObject() instanceof DeviceCommand device && first >= 0) {
            int second = nextWord(args, spec, first - 1);
            if (!spec.subcommands().containsKey(args.get(first))
                    || (second >= 0 && spec.subcommands().containsKey(args.get(second)))) {
                device.target = args.remove(first);
            }
        }
        return false;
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
