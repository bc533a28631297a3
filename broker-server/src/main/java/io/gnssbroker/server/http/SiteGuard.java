package io.gnssbroker.server.http;

import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.config.Settings;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.NetUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Keeps a web page on another site from using the browser of someone who can reach this port. */
record SiteGuard(List<String> origins, List<String> hosts) {
    /** Names that nobody can own in the public DNS, and so nobody can point at this machine from outside. */
    private static final Pattern PRIVATE_NAME = Pattern.compile("[^.]*|.*\\.(localhost|local|internal|home\\.arpa)");

    private static final String ANY = "*";

    /** Who made a request. */
    enum Caller {
        /** A program, one of the broker's pages, or a page that is listed. */
        TRUSTED,
        /** A page that only {@code *} admits. The browser may have added a login that the page does not know. */
        STRANGER,
        FORBIDDEN
    }

    static SiteGuard read(Settings top, Optional<Address> listener) {
        List<String> hosts = new ArrayList<>(top.list("http-hosts", SiteGuard::host));
        listener.ifPresent(address -> hosts.add(address.host().toLowerCase(Locale.ROOT)));
        return new SiteGuard(top.list("http-origins", SiteGuard::origin), List.copyOf(hosts));
    }

    private static String origin(String text) {
        if (!text.matches("\\*|null|[A-Za-z][A-Za-z0-9+.-]*://[^/]+/?")) {
            throw new IllegalArgumentException("expected an origin such as https://example.org, with no path");
        }
        return text.replaceFirst("/$", "").toLowerCase(Locale.ROOT);
    }

    private static String host(String text) {
        if (!text.matches("\\*|[\\w.-]+")) {
            throw new IllegalArgumentException("expected a name such as base.example.org, with no scheme or port");
        }
        return text.toLowerCase(Locale.ROOT);
    }

    /** Returns whether the request names this machine in a way that DNS rebinding cannot. */
    boolean knowsHost(HttpRequest request) {
        String host = request.headers()
                .get(HttpHeaderNames.HOST, "")
                .toLowerCase(Locale.ROOT)
                .replaceFirst("\\.?(:[0-9]*)?$", "");
        return NetUtil.isValidIpV4Address(host)
                || NetUtil.isValidIpV6Address(host)
                || PRIVATE_NAME.matcher(host).matches()
                || hosts.contains(host)
                || hosts.contains(ANY);
    }

    Caller callerOf(HttpRequest request) {
        String origin = request.headers().get(HttpHeaderNames.ORIGIN);
        if (origin == null) {
            // An image, a script or a frame in another site's page has no Origin. A link to the dashboard is fine.
            boolean foreign = request.headers().get("sec-fetch-site", "").matches("cross-site|same-site");
            boolean followsLink = request.method().equals(HttpMethod.GET)
                    && "document".equals(request.headers().get("sec-fetch-dest"));
            return foreign && !followsLink ? Caller.FORBIDDEN : Caller.TRUSTED;
        }
        if (origin.replaceFirst("^https?://", "")
                        .equalsIgnoreCase(request.headers().get(HttpHeaderNames.HOST))
                || origins.contains(origin.toLowerCase(Locale.ROOT))) {
            return Caller.TRUSTED;
        }
        return origins.contains(ANY) ? Caller.STRANGER : Caller.FORBIDDEN;
    }
}
