package io.gnssbroker.message;

/** What a message is for. */
public enum Role {
    /** From a base or a service to a rover. */
    CORRECTION,
    /** From a host to a device. */
    COMMAND,
    /** From a device, about itself or its solution. */
    REPORT,
    /** Not in the tables. */
    UNKNOWN
}
