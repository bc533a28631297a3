package io.gnssbroker.server.cli;

import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.config.LinkConfig;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(description = "Check a config, touching no port or device.")
final class CheckCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "FILE")
    private Path file;

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        try (Broker broker = new Broker(() -> Config.read(Config.Flags.of(file), System.getenv()))) {
            for (LinkConfig link : broker.check().links()) {
                out.println((link.isSource() ? "source " : "output ") + link.name() + ": " + link.url());
            }
        }
        out.println("The config is valid.");
    }
}
