package io.gnssbroker.server.auth;

import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import java.time.Duration;

/**
 * The keys under {@code limits}. The defaults lie above real use, in which a carrier puts thousands of rovers behind
 * one address and a fleet shares one login.
 *
 * @param requestSize bytes in a request's first line and headers
 * @param messageSize bytes in an HTTP body, or in a WebSocket message from a client
 * @param failedLogins a minute, for one user name from one address
 */
public record Limits(
        int connections,
        int connectionsPerAddress,
        int connectionsPerUser,
        int requestSize,
        int messageSize,
        Duration handshakeTime,
        int filtersPerClient,
        int failedLogins) {
    static final Limits DEFAULT =
            new Limits(100_000, 20_000, 20_000, 16 * 1024, 64 * 1024, Duration.ofSeconds(10), 1024, 60);

    static Limits read(Settings limits) {
        return new Limits(
                count(limits, "connections", DEFAULT.connections),
                count(limits, "connections-per-address", DEFAULT.connectionsPerAddress),
                count(limits, "connections-per-user", DEFAULT.connectionsPerUser),
                limits.get("request-size", Limits::size).orElse(DEFAULT.requestSize),
                limits.get("message-size", Limits::size).orElse(DEFAULT.messageSize),
                limits.get("handshake-time", Units::duration).orElse(DEFAULT.handshakeTime),
                count(limits, "filters-per-client", DEFAULT.filtersPerClient),
                count(limits, "failed-logins", DEFAULT.failedLogins));
    }

    private static int count(Settings limits, String key, int usual) {
        return limits.get(key, Units.integer(1, 100_000_000)).orElse(usual);
    }

    private static int size(String text) {
        long size = Units.size(text);
        if (size < 256 || size > 16 << 20) {
            throw new IllegalArgumentException("expected a size from 256 to 16MiB");
        }
        return (int) size;
    }
}
