package io.gnssbroker.server.cli;

import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.config.ConfigException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Run the broker. Flags add to the config file.")
final class RunCommand implements Callable<Integer> {
    @Option(names = "--config", paramLabel = "FILE", description = "A YAML config, read again on SIGHUP.")
    private @Nullable Path file;

    @Option(names = "--source", paramLabel = "NAME=URL", description = "A source; keys go in the URL's query.")
    private List<String> sources = new ArrayList<>();

    @Option(names = "--output", paramLabel = "[NAME=]URL", description = "An output; keys go in the URL's query.")
    private List<String> outputs = new ArrayList<>();

    @Option(names = "--http", paramLabel = "ADDR", description = "The HTTP port, or 'off'. Default: 127.0.0.1:8080.")
    private @Nullable String http;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (file == null && sources.isEmpty() && outputs.isEmpty()) {
            throw new ConfigException("run", "give --config FILE or --source NAME=URL, or try 'gnss-broker demo'");
        }
        Config.Flags flags = new Config.Flags(file, sources, outputs, http);
        Daemon.run(() -> Config.read(flags, System.getenv()), broker -> {});
        return 0;
    }
}
