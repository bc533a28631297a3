package io.gnssbroker.server.cli;

import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.net.Sockets;
import io.gnssbroker.server.sim.Simulators;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(description = "Run a simulated base and rover, with no hardware or config.")
final class DemoCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(names = "--http", paramLabel = "ADDR", description = "The only address bound. Default: ${DEFAULT-VALUE}.")
    private String http = "127.0.0.1:8080";

    @Override
    public Integer call() throws IOException, InterruptedException {
        Config.Flags flags = new Config.Flags(null, Simulators.DEMO, List.of(), http);
        Daemon.run(() -> Config.read(flags, Map.of()), this::explain);
        return 0;
    }

    private void explain(Broker broker) {
        broker.httpAddress()
                .map(Sockets::text)
                .ifPresent(address -> spec.commandLine().getOut().println("""

                        A simulated base sends corrections through the broker to a simulated rover.

                          Dashboard   http://ADDRESS/
                          Topics      curl http://ADDRESS/api/v1/topics
                          Status      curl http://ADDRESS/api/v1/status
                          Metrics     curl http://ADDRESS/metrics
                          Positions   ws://ADDRESS/stream?topic=rover/nav/*/FIX

                        Stop with Ctrl-C.""".replace("ADDRESS", address)));
    }
}
