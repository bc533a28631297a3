package io.gnssbroker.server.serial;

import com.fazecast.jSerialComm.SerialPort;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Scheme;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Registers the serial scheme, and lists the machine's ports. */
public final class Serial implements Feature {
    private static final Path BY_ID = Path.of("/dev/serial/by-id");

    /**
     * A port of this machine.
     *
     * @param path the name to use in a URL: one that survives unplugging, if there is one
     */
    public record Port(String path, String device, String description) {}

    @Override
    public Map<String, Scheme> schemes() {
        return Map.of("serial", SerialLine::new);
    }

    /** Lists the ports, without opening any. */
    public static List<Port> ports() throws IOException {
        List<Path> stable = List.of();
        if (Files.isDirectory(BY_ID)) {
            try (Stream<Path> links = Files.list(BY_ID)) {
                stable = links.filter(Files::exists).toList();
            }
        }
        List<Port> ports = new ArrayList<>();
        for (SerialPort port : systemPorts()) {
            String device = port.getSystemPortPath();
            String path = device;
            for (Path link : stable) {
                path = link.toRealPath().toString().equals(device) ? link.toString() : path;
            }
            ports.add(new Port(path, device, port.getPortDescription()));
        }
        ports.sort(Comparator.comparing(Port::device));
        return ports;
    }

    private static SerialPort[] systemPorts() throws IOException {
        try {
            return SerialPort.getCommPorts();
        } catch (LinkageError e) {
            throw PortException.noLibrary();
        }
    }
}
