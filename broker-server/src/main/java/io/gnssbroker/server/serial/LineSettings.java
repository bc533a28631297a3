package io.gnssbroker.server.serial;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import java.nio.file.Files;
import java.nio.file.Path;

/** A port's name and how its line is set. */
record LineSettings(String path, int baud, int dataBits, String parity, int stopBits, boolean hardwareFlowControl) {
    static final int READ_TIMEOUT_MILLIS = 1000;

    /** Stands for the rate of {@code baud: auto}. */
    static final int AUTO = 0;

    private static final int EPERM = 1;
    private static final int ENOENT = 2;
    private static final int EAGAIN = 11;
    private static final int EACCES = 13;
    private static final int EBUSY = 16;

    static LineSettings read(String name, Settings settings) {
        if (name.isEmpty()) {
            throw settings.error("url", "name the port, as in serial:///dev/ttyUSB0");
        }
        if (name.startsWith("dev/")) {
            throw settings.error("url", "a full path takes a third slash: serial:///" + name);
        }
        return new LineSettings(
                name.matches("(?i)COM[0-9]+") ? name : settings.resolve(name).toString(),
                settings.get("baud", LineSettings::baud).orElse(115_200),
                settings.get("data-bits", Units.integer(7, 8)).orElse(8),
                settings.get("parity", Units.oneOf("none", "even", "odd")).orElse("none"),
                settings.get("stop-bits", Units.integer(1, 2)).orElse(1),
                settings.get("flow-control", Units.oneOf("none", "rts-cts"))
                        .orElse("none")
                        .equals("rts-cts"));
    }

    private static int baud(String text) {
        if (text.equalsIgnoreCase("auto")) {
            return AUTO;
        }
        try {
            return Units.integer(50, 20_000_000).apply(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(e.getMessage() + "; or write auto", e);
        }
    }

    LineSettings at(int rate) {
        return new LineSettings(path, rate, dataBits, parity, stopBits, hardwareFlowControl);
    }

    long bytesPerSecond() {
        return baud / (1 + dataBits + (parity.equals("none") ? 0 : 1) + stopBits);
    }

    /** Opens the port. This blocks. */
    SerialPort open() throws PortException {
        // The library would try a missing path's bare name under /dev, and might open another device.
        if (path.startsWith("/") && !Files.exists(Path.of(path))) {
            throw PortException.missing(path);
        }
        SerialPort port;
        try {
            // A new object each time, since it resolves a symbolic link only once.
            port = SerialPort.getCommPort(path);
        } catch (SerialPortInvalidPortException e) {
            throw PortException.missing(path);
        } catch (LinkageError e) {
            throw PortException.noLibrary();
        }
        port.setComPortParameters(
                baud,
                dataBits,
                stopBits == 2 ? SerialPort.TWO_STOP_BITS : SerialPort.ONE_STOP_BIT,
                switch (parity) {
                    case "even" -> SerialPort.EVEN_PARITY;
                    case "odd" -> SerialPort.ODD_PARITY;
                    default -> SerialPort.NO_PARITY;
                });
        port.setFlowControl(
                hardwareFlowControl
                        ? SerialPort.FLOW_CONTROL_RTS_ENABLED | SerialPort.FLOW_CONTROL_CTS_ENABLED
                        : SerialPort.FLOW_CONTROL_DISABLED);
        // In the non-blocking mode a write to a full port spins a core.
        port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_TIMEOUT_MILLIS, 0);
        if (port.openPort()) {
            return port;
        }
        int errno = port.getLastErrorCode();
        throw switch (errno) {
            // The library also gives this for a port that it has open already, for another link.
            case ENOENT -> Files.exists(Path.of(path)) ? PortException.busy(path) : PortException.missing(path);
            case EACCES, EPERM -> PortException.denied(path);
            // No error at all means that another link of this broker holds it.
            case EBUSY, EAGAIN, 0 -> PortException.busy(path);
            default -> PortException.other(path, errno);
        };
    }
}
