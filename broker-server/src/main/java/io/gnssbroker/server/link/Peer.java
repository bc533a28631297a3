package io.gnssbroker.server.link;

import org.jspecify.annotations.Nullable;

/**
 * What a transport knows of the other end of a channel.
 *
 * @param name its address, or a device's path
 * @param agent what the client calls itself; untrusted text
 * @param lossy whether a backlog is met by dropping frames, since closing would cure nothing
 * @param bytesPerSecond the most that the line can carry, or 0 if that is not known
 */
public record Peer(String name, @Nullable String agent, Rights rights, Wire wire, boolean lossy, long bytesPerSecond) {

    /** A plain stream, such as a TCP connection. */
    public static Peer stream(String name) {
        return new Peer(name, null, Rights.READER, Wire.STREAM, false, 0);
    }

    /** A line that cannot be hung up on, such as a serial port. */
    public static Peer line(String name, Wire wire, long bytesPerSecond) {
        return new Peer(name, null, Rights.READER, wire, true, bytesPerSecond);
    }
}
