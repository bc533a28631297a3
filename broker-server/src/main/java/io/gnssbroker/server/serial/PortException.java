package io.gnssbroker.server.serial;

import java.io.IOException;

/** Why a port cannot be opened: a finding's code, and what to do. */
final class PortException extends IOException {
    final String code;

    private PortException(String code, String message) {
        super(message);
        this.code = code;
    }

    static PortException missing(String path) {
        return new PortException(
                "port-missing",
                "The serial port " + path
                        + " does not exist. Plug the device in; 'gnss-broker ports' lists what there is.");
    }

    static PortException denied(String path) {
        return new PortException(
                "port-denied",
                "There is no permission to open " + path + ". Add the broker's user to the port's group (usually"
                        + " dialout) and start the broker from a new login.");
    }

    static PortException busy(String path) {
        return new PortException(
                "port-busy",
                "The serial port " + path + " is busy. Stop the program that holds it (gpsd, ModemManager, str2str or"
                        + " another broker).");
    }

    static PortException other(String path, int errno) {
        return new PortException(
                "port-failed",
                "Cannot open " + path + " (system error " + errno + "). Check that it is a serial port and takes these"
                        + " settings.");
    }

    static PortException noRate(String path, boolean noise) {
        return new PortException(
                "baud-unknown",
                "No rate from 4800 to 1000000 baud gives valid frames on " + path + ". "
                        + (noise
                                ? "Bytes do come: set 'baud', and check 'parity' and the receiver's protocol."
                                : "No byte comes at all: check the receiver's power and cable, or set 'baud'."));
    }

    static PortException noLibrary() {
        return new PortException(
                "port-failed",
                "The serial driver's native library cannot be loaded. If the temp directory is mounted noexec, set"
                        + " -Djava.io.tmpdir in JAVA_OPTS to one that is not.");
    }
}
