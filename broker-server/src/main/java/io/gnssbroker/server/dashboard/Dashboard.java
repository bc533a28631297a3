package io.gnssbroker.server.dashboard;

import io.gnssbroker.server.http.Exchange;
import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.link.Feature;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the dashboard and the API's description from the jar. No file is read before it is asked for, or kept. */
public final class Dashboard implements Feature {
    private static final String FILES = "/dashboard/";
    private static final String LIT_HTML = "/META-INF/resources/webjars/lit-html/3.3.1/";

    /** No name has a dot before its ending, so none leads out of the two folders. */
    private static final Pattern FILE =
            Pattern.compile("(?<own>[a-z-]+\\.(?:js|css|svg))|lit-html/(?<lit>(?:directives/)?[a-z-]+\\.js)");

    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml",
            "yaml", "application/yaml");

    /** With Trusted Types the browser makes markup only of lit-html's templates, and never of a string from data. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'; trusted-types lit-html";

    public Dashboard(Routes routes) {
        routes.get("/", exchange -> send(exchange, "index.html"));
        routes.get(FILES + "*", Dashboard::sendFile);
        routes.get("/api/v1/openapi.yaml", exchange -> send(exchange, "openapi.yaml"));
    }

    private static void sendFile(Exchange exchange) {
        Matcher name = FILE.matcher(exchange.path().substring(FILES.length()));
        if (name.matches()) {
            send(exchange, name.group("own") != null ? name.group("own") : LIT_HTML + name.group("lit"));
        } else {
            notFound(exchange);
        }
    }

    private static void send(Exchange exchange, String resource) {
        exchange.offLoop(() -> {
            try (InputStream file = Dashboard.class.getResourceAsStream(resource)) {
                if (file == null) {
                    notFound(exchange);
                    return;
                }
                String type = Objects.requireNonNull(TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)));
                exchange.responseHeaders().set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY);
                exchange.respond(HttpResponseStatus.OK, type, file.readAllBytes());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private static void notFound(Exchange exchange) {
        exchange.fail(HttpResponseStatus.NOT_FOUND, "the dashboard has no such file");
    }
}
