package io.gnssbroker.server.http;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.auth.Account;
import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.link.Rights;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request and its one response, after which the connection closes. Any one thread at a time may use it. */
public final class Exchange {
    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

    private final Channel channel;
    private final HttpRequest request;
    private final byte[] body;
    private final QueryStringDecoder uri;
    private final Access access;
    private final Executor worker;
    private final HttpHeaders responseHeaders = new DefaultHttpHeaders();
    private @Nullable Account account;

    Exchange(Channel channel, FullHttpRequest request, Access access, Executor worker) {
        this.channel = channel;
        this.request =
                new DefaultHttpRequest(request.protocolVersion(), request.method(), request.uri(), request.headers());
        this.access = access;
        this.worker = worker;
        body = ByteBufUtil.getBytes(request.content());
        uri = new QueryStringDecoder(request.uri());
        responseHeaders
                .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
                .set("x-content-type-options", "nosniff");
    }

    public Channel channel() {
        return channel;
    }

    public HttpRequest request() {
        return request;
    }

    public String path() {
        return uri.path();
    }

    public String body() {
        return new String(body, StandardCharsets.UTF_8);
    }

    /** Returns what the caller may do. */
    public Rights rights() {
        return account == null ? Rights.NONE : account.rights();
    }

    /**
     * Lets the connection stay as a stream, which counts against its user and ends if a reload takes a right away.
     * If it may not stay, this answers the request and returns false.
     */
    public boolean keep() {
        Refusal refusal = access.keep(channel, account());
        if (refusal != null) {
            refuse(refusal);
        }
        return refusal == null;
    }

    void identify(Account caller) {
        account = caller;
    }

    Account account() {
        return Objects.requireNonNull(account);
    }

    boolean couldLogIn() {
        return account != null && account.isAnonymous() && access.hasUsers();
    }

    void refuse(Refusal refusal) {
        if (refusal == Refusal.TOO_MANY_FAILURES) {
            responseHeaders.setInt(HttpHeaderNames.RETRY_AFTER, 60);
        }
        fail(HttpResponseStatus.valueOf(refusal.status()), refusal.message());
    }

    /** Returns every value of a query parameter. */
    public List<String> parameters(String name) {
        return uri.parameters().getOrDefault(name, List.of());
    }

    public Optional<String> parameter(String name) {
        return parameters(name).stream().findFirst();
    }

    /** Returns the headers that the response will have, to be added to. */
    public HttpHeaders responseHeaders() {
        return responseHeaders;
    }

    /** Goes on off the event loops, where brief blocking is allowed. Such tasks run one at a time. */
    public void offLoop(Runnable task) {
        try {
            worker.execute(() -> guarded(task));
        } catch (RejectedExecutionException full) {
            fail(HttpResponseStatus.SERVICE_UNAVAILABLE, "too many requests are waiting; try again");
        }
    }

    public void json(Object tree) {
        respond(HttpResponseStatus.OK, "application/json", Json.write(tree));
    }

    public void text(HttpResponseStatus status, String text) {
        respond(status, "text/plain; charset=utf-8", text.getBytes(StandardCharsets.UTF_8));
    }

    /** Answers with {@code {"error": message}}. A 403 becomes a 401 for a caller who could log in and has not. */
    public void fail(HttpResponseStatus status, String message) {
        boolean challenge = status.equals(HttpResponseStatus.UNAUTHORIZED)
                || (status.equals(HttpResponseStatus.FORBIDDEN) && couldLogIn());
        if (challenge) {
            responseHeaders.set(HttpHeaderNames.WWW_AUTHENTICATE, "Basic realm=\"gnss-broker\", charset=\"UTF-8\"");
        }
        respond(
                challenge ? HttpResponseStatus.UNAUTHORIZED : status,
                "application/json",
                Json.write(Map.of("error", message)));
    }

    public void respond(HttpResponseStatus status, String contentType, byte[] content) {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(content));
        response.headers()
                .set(responseHeaders)
                .set(HttpHeaderNames.CONTENT_TYPE, contentType)
                .setInt(HttpHeaderNames.CONTENT_LENGTH, content.length)
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        channel.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }

    void guarded(Runnable task) {
        try {
            task.run();
        } catch (IllegalArgumentException e) {
            fail(HttpResponseStatus.BAD_REQUEST, String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            LOG.error("cannot answer a request for {}", uri.rawPath(), e);
            fail(HttpResponseStatus.INTERNAL_SERVER_ERROR, "the broker failed; its log has the cause");
        }
    }
}
