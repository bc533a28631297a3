package io.gnssbroker.server.decode;

import io.gnssbroker.message.SbpVersion;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The option that {@code decode} and {@code encode} share. */
final class SbpVersionOption {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    SbpVersion version = SbpVersion.CURRENT;

    @Option(
            names = "--sbp-version",
            paramLabel = "V",
            description = "0.15, 2.1 or 5.0 (default): decides between SBP layouts of equal length.")
    void set(String id) {
        try {
            version = SbpVersion.of(id);
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), e.getMessage(), e);
        }
    }
}
