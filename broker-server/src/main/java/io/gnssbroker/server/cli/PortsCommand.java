package io.gnssbroker.server.cli;

import io.gnssbroker.server.log.Logging;
import io.gnssbroker.server.serial.Serial;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(description = "List the serial ports, as URLs.")
final class PortsCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        List<Serial.Port> ports = Serial.ports();
        for (Serial.Port port : ports) {
            String device = port.path().equals(port.device()) ? "" : port.device() + ", ";
            out.println(Logging.printable("serial://" + port.path() + "  (" + device + port.description() + ")"));
        }
        if (ports.isEmpty()) {
            out.println("No serial ports. Plug the receiver in; pseudo-terminals work but are not listed.");
        }
        return 0;
    }
}
