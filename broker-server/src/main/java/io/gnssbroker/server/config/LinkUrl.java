package io.gnssbroker.server.config;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A link's URL, less its login and query, which become keys. It is safe to show.
 *
 * @param target everything between {@code ://} and the query: a path, or an address and perhaps a path
 */
public record LinkUrl(String scheme, String target) {
    private static final Pattern FORM = Pattern.compile("([A-Za-z][A-Za-z0-9+-]*)://([^?]*)(?:\\?(.*))?");

    /** Splits a URL, and puts its user, password and query parameters into {@code keys}. Errors do not quote it. */
    static LinkUrl parse(String url, Map<String, String> keys) {
        Matcher match = FORM.matcher(url.strip());
        if (!match.matches()) {
            throw new IllegalArgumentException("expected a URL such as serial:///dev/ttyUSB0 or tcp://HOST:PORT");
        }
        String target = match.group(2);
        int at = target.startsWith("/") || target.startsWith(".") ? -1 : target.lastIndexOf('@');
        if (at >= 0) {
            String[] login = target.substring(0, at).split(":", 2);
            if (!login[0].isEmpty()) {
                keys.put("user", decode(login[0]));
            }
            if (login.length > 1) {
                keys.put("password", decode(login[1]));
            }
        }
        Map<String, String> query = new LinkedHashMap<>();
        for (String parameter :
                match.group(3) == null ? new String[0] : match.group(3).split("&", -1)) {
            String[] pair = parameter.split("=", 2);
            if (!pair[0].matches("[\\w-]*")) {
                throw new IllegalArgumentException("expected KEY=VALUE after the ?; in a password write ? as %3F");
            }
            if (!pair[0].isEmpty()) {
                query.merge(pair[0], pair.length > 1 ? decode(pair[1]) : "true", (a, b) -> a + "," + b);
            }
        }
        keys.putAll(query);
        return new LinkUrl(match.group(1).toLowerCase(Locale.ROOT), target.substring(at + 1));
    }

    /**
     * Returns the host and port.
     *
     * @throws IllegalArgumentException if they are malformed
     */
    public Address address(int defaultPort) {
        return Address.parse(target.split("/", 2)[0], defaultPort);
    }

    /** Returns what follows the address and its slash. */
    public String afterAddress() {
        int slash = target.indexOf('/');
        return slash < 0 ? "" : decode(target.substring(slash + 1));
    }

    /** Returns the whole target as a file name. */
    public String path() {
        return decode(target);
    }

    /** A percent sign that starts no escape stands for itself, and so does a plus. */
    private static String decode(String text) {
        return URLDecoder.decode(
                text.replaceAll("%(?![0-9a-fA-F]{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
    }

    @Override
    public String toString() {
        return scheme + "://" + target;
    }
}
