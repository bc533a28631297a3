package io.gnssbroker.server.device.talk;

import java.io.IOException;

/** Why a receiver could not be made to do something. */
public final class DeviceException extends IOException {
    /** What kind of failure it is. */
    public enum Kind {
        /** Another controller has the receiver, or it is not clear which receiver is meant. */
        BUSY,
        /** The receiver is not connected, or no longer. */
        GONE,
        /** It does not answer. */
        SILENT,
        /** It answers, and says no. */
        REFUSED
    }

    private final Kind kind;

    public DeviceException(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    public static DeviceException refused(String message) {
        return new DeviceException(Kind.REFUSED, message);
    }

    public Kind kind() {
        return kind;
    }
}
