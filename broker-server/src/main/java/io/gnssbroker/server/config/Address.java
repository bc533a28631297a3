package io.gnssbroker.server.config;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A host and port as written, not yet resolved.
 *
 * @param host a name or a literal address without brackets; empty means loopback
 */
public record Address(String host, int port) {
    /** As a default port: there is none. */
    public static final int REQUIRED = -1;

    private static final Pattern FORM =
            Pattern.compile("(?:\\[([0-9a-fA-F:.]+(?:%[\\w.-]+)?)]|([\\w.-]*))(?::([0-9]{1,5}))?");

    /**
     * Reads {@code HOST:PORT}, {@code [IPV6]:PORT}, {@code :PORT} or a bare port.
     *
     * @throws IllegalArgumentException which does not quote the text, as a mistyped URL may put a password there
     */
    public static Address parse(String text, int defaultPort) {
        Matcher match = FORM.matcher(text.matches("[0-9]{1,5}") ? ":" + text : text);
        if (!match.matches() || (match.group(1) != null && !NetUtil.isValidIpV6Address(match.group(1)))) {
            throw new IllegalArgumentException("expected HOST:PORT, with an IPv6 address in [ ]");
        }
        int port = match.group(3) == null ? defaultPort : Integer.parseInt(match.group(3));
        if (port < 0 || port > 0xFFFF) {
            throw new IllegalArgumentException("expected HOST:PORT, with a port up to 65535");
        }
        return new Address(match.group(1) != null ? match.group(1) : match.group(2), port);
    }

    /** Returns every address of the host. This blocks, unless the host is a literal address. */
    public List<InetSocketAddress> resolve() throws UnknownHostException {
        InetAddress[] all =
                host.isEmpty() ? new InetAddress[] {InetAddress.getLoopbackAddress()} : InetAddress.getAllByName(host);
        return Arrays.stream(all).map(each -> new InetSocketAddress(each, port)).toList();
    }

    /** Returns whether only this machine can reach a listener here, as far as can be told without resolving. */
    public boolean isLoopback() {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return host.isEmpty() || host.equalsIgnoreCase("localhost") || (literal != null && literal.isLoopbackAddress());
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host.isEmpty() ? "127.0.0.1" : host) + ":" + port;
    }
}
