package io.gnssbroker.server.http;

import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.auth.Account;
import io.gnssbroker.server.auth.Credentials;
import io.gnssbroker.server.auth.Verdict;
import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.link.Rights;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.ssl.SslHandler;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Stands before every route: it turns other sites away, and finds out who is calling. Safe for any thread. */
final class Gate {
    private static final String ALWAYS_OPEN = "/healthz";
    private static final String WEB_SOCKET = "/stream";

    private final Access access;
    private final Routes routes;
    private final Tickets tickets = new Tickets(System::nanoTime);

    Gate(Access access, Routes routes) {
        this.access = access;
        this.routes = routes;
        routes.get("/login", this::logIn);
        routes.get("/api/v1/user", this::describeUser);
        routes.add(HttpMethod.POST, "/api/v1/tickets", exchange -> exchange.offLoop(() -> issueTicket(exchange)));
    }

    /** Answers a request, or passes it to its route. Call it on the channel's loop. */
    void serve(Exchange exchange, SiteGuard guard) {
        HttpRequest request = exchange.request();
        if (exchange.path().equals(ALWAYS_OPEN)) {
            routes.serve(exchange);
            return;
        }
        // A rebound name cannot get past the browser's check of the certificate.
        if (exchange.channel().pipeline().get(SslHandler.class) == null && !guard.knowsHost(request)) {
            exchange.fail(HttpResponseStatus.FORBIDDEN, "this host name must be listed in http-hosts");
            return;
        }
        SiteGuard.Caller caller = guard.callerOf(request);
        if (caller == SiteGuard.Caller.FORBIDDEN) {
            exchange.fail(HttpResponseStatus.FORBIDDEN, "a page from another origin must be listed in http-origins");
            return;
        }
        String origin = request.headers().get(HttpHeaderNames.ORIGIN);
        if (origin != null) {
            exchange.responseHeaders().set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        }
        if (origin != null && request.method().equals(HttpMethod.OPTIONS)) {
            answerPreflight(exchange);
        } else {
            identify(exchange, caller == SiteGuard.Caller.TRUSTED);
        }
    }

    private static void answerPreflight(Exchange exchange) {
        HttpHeaders headers = exchange.responseHeaders();
        headers.set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, PUT, DELETE");
        headers.set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_HEADERS, "authorization, content-type");
        exchange.text(HttpResponseStatus.OK, "");
    }

    private void identify(Exchange exchange, boolean trusted) {
        HttpHeaders headers = exchange.request().headers();
        Optional<String> ticket = exchange.parameter("ticket");
        Credentials offered = Credentials.ofHeader(headers.get(HttpHeaderNames.AUTHORIZATION));
        if (ticket.isPresent() && exchange.path().equals(WEB_SOCKET)) {
            Account holder = tickets.redeem(ticket.get());
            if (holder != null && access.honours(holder)) {
                pass(exchange, holder);
            } else {
                exchange.fail(HttpResponseStatus.UNAUTHORIZED, "the ticket is unknown, used or too old");
            }
        } else if (offered != null && trusted && access.hasUsers()) {
            access.logIn(exchange.channel(), offered, "http", null, null, verdict -> {
                if (verdict instanceof Verdict.Accepted accepted) {
                    pass(exchange, accepted.account());
                } else {
                    exchange.refuse((Refusal) verdict);
                }
            });
        } else {
            pass(exchange, access.anonymous());
        }
    }

    private void pass(Exchange exchange, Account account) {
        if (account.isAnonymous() && Rights.NONE.includes(account.rights())) {
            exchange.refuse(Refusal.NO_LOGIN);
        } else {
            exchange.identify(account);
            exchange.guarded(() -> routes.serve(exchange));
        }
    }

    /** Makes a browser ask for a login where anonymous access would otherwise never let it. */
    private void logIn(Exchange exchange) {
        if (exchange.couldLogIn()) {
            exchange.refuse(Refusal.NO_LOGIN);
        } else {
            exchange.responseHeaders().set(HttpHeaderNames.LOCATION, "./");
            exchange.text(HttpResponseStatus.SEE_OTHER, "");
        }
    }

    private void describeUser(Exchange exchange) {
        Rights rights = exchange.rights();
        Map<String, @Nullable Object> user = new LinkedHashMap<>();
        user.put("user", rights.user());
        user.put("read", rights.read().stream().map(TopicFilter::toString).toList());
        user.put("publish", new TreeSet<>(rights.publish()));
        user.put("control", new TreeSet<>(rights.control()));
        user.put("admin", rights.admin());
        user.put("can_log_in", access.hasUsers());
        exchange.json(user);
    }

    private void issueTicket(Exchange exchange) {
        exchange.json(Map.of("ticket", tickets.issue(exchange.account()), "expires_in", Tickets.LIFE_SECONDS));
    }
}
