package io.gnssbroker.server.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The paths of the HTTP port. They are all added before it opens. */
public final class Routes {
    private final NavigableMap<String, Map<HttpMethod, Route>> routes = new TreeMap<>();

    /** Adds a route. A path that ends in {@code *} takes every path that starts with the rest and has no other route. */
    public void add(HttpMethod method, String path, Route route) {
        routes.computeIfAbsent(path, p -> new TreeMap<>()).put(method, route);
    }

    public void get(String path, Route route) {
        add(HttpMethod.GET, path, route);
    }

    /** Returns each route as {@code GET /path}. */
    public List<String> all() {
        List<String> all = new ArrayList<>();
        routes.forEach((path, methods) -> methods.keySet().forEach(method -> all.add(method + " " + path)));
        return all;
    }

    void serve(Exchange exchange) {
        Map<HttpMethod, Route> methods = find(exchange.path());
        HttpMethod method = exchange.request().method();
        Route route = methods.get(method.equals(HttpMethod.HEAD) ? HttpMethod.GET : method);
        if (route != null) {
            route.serve(exchange);
        } else if (methods.isEmpty()) {
            exchange.fail(HttpResponseStatus.NOT_FOUND, "there is no such route");
        } else {
            String allowed = methods.keySet().stream().map(HttpMethod::name).collect(Collectors.joining(", "));
            exchange.responseHeaders().set(HttpHeaderNames.ALLOW, allowed);
            exchange.fail(HttpResponseStatus.METHOD_NOT_ALLOWED, "use " + allowed);
        }
    }

    private Map<HttpMethod, Route> find(String path) {
        if (routes.containsKey(path)) {
            return routes.getOrDefault(path, Map.of());
        }
        return routes.descendingMap().entrySet().stream()
                .filter(each -> each.getKey().endsWith("*")
                        && path.startsWith(
                                each.getKey().substring(0, each.getKey().length() - 1)))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(Map.of());
    }
}
