package io.gnssbroker.server.http;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Rights;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.net.Sockets;
import io.gnssbroker.server.tls.Tls;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The listener named by {@code http}. Safe for any thread. */
public final class HttpServer implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(HttpServer.class);

    private static final String DEFAULT_ADDRESS = "127.0.0.1:8080";
    private static final int MAX_BODY = 64 * 1024;
    private static final int MAX_WAITING_REQUESTS = 256;
    private static final long REQUEST_SECONDS = 10;

    private final Network network;
    private final Routes routes;
    private final Access access;
    private final ExecutorService worker = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING_REQUESTS),
            new DefaultThreadFactory("http", true));

    private volatile List<String> origins = List.of();
    private Optional<Address> address = Optional.empty();
    private volatile @Nullable Channel listener;

    public HttpServer(Network network, Routes routes, Access access, Tls tls) {
        this.network = network;
        this.routes = routes;
        this.access = access;
    }

    /** Returns the bound address, or nothing if HTTP is off. */
    public Optional<InetSocketAddress> boundAddress() {
        return Optional.ofNullable(listener).map(channel -> (InetSocketAddress) channel.localAddress());
    }

    @Override
    public Change configure(Settings top) {
        Optional<Address> wanted = top.get("http", HttpServer::address).orElseGet(() -> address(DEFAULT_ADDRESS));
        List<String> allowed = top.list("http-origins", HttpServer::origin);
        return () -> {
            origins = allowed;
            listenOn(wanted);
        };
    }

    private static Optional<Address> address(String text) {
        return text.matches("(?i)off|false") ? Optional.empty() : Optional.of(Address.parse(text, Address.REQUIRED));
    }

    private static String origin(String text) {
        if (!text.matches("\\*|null|[A-Za-z][A-Za-z0-9+.-]*://[^/]+/?")) {
            throw new IllegalArgumentException("expected an origin such as https://example.org, with no path");
        }
        return text.replaceFirst("/$", "").toLowerCase(Locale.ROOT);
    }

    private synchronized void listenOn(Optional<Address> wanted) throws IOException {
        if (wanted.equals(address)) {
            return;
        }
        unbind();
        if (wanted.isPresent()) {
            try {
                Channel bound = Sockets.listen(network, wanted.get(), network.group(), this::accept);
                listener = bound;
                address = wanted;
                LOG.info("http: listening on {}", Sockets.text(bound.localAddress()));
            } catch (IOException e) {
                throw new IOException("http: " + e.getMessage(), e);
            }
        }
    }

    private synchronized void unbind() {
        Channel bound = listener;
        if (bound != null) {
            bound.close().awaitUninterruptibly();
        }
        listener = null;
        address = Optional.empty();
    }

    private void accept(Channel client) {
        if (access.admit(client)) {
            client.pipeline().addLast(new HttpServerCodec(), new HttpObjectAggregator(MAX_BODY), new Requests());
        } else {
            client.close();
        }
    }

    @Override
    public void close() {
        unbind();
        worker.shutdownNow();
    }

    private final class Requests extends SimpleChannelInboundHandler<FullHttpRequest> {
        private @Nullable ScheduledFuture<?> deadline;

        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            deadline = ctx.executor().schedule(() -> ctx.close(), REQUEST_SECONDS, TimeUnit.SECONDS);
        }

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, FullHttpRequest request) {
            ctx.pipeline().remove(this);
            Exchange exchange = new Exchange(ctx.channel(), request, Rights.READER, worker);
            String origin = request.headers().get(HttpHeaderNames.ORIGIN);
            if (request.decoderResult().isFailure()) {
                exchange.fail(HttpResponseStatus.BAD_REQUEST, "this is not an HTTP request, or it is too long");
            } else if (origin != null && !isAllowed(origin, request.headers().get(HttpHeaderNames.HOST, ""))) {
                exchange.fail(
                        HttpResponseStatus.FORBIDDEN, "a page from another origin must be listed in http-origins");
            } else {
                if (origin != null) {
                    exchange.responseHeaders().set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN, origin);
                }
                exchange.guarded(() -> routes.serve(exchange));
            }
        }

        private boolean isAllowed(String origin, String host) {
            return origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)
                    || origins.contains("*")
                    || origins.contains(origin.toLowerCase(Locale.ROOT));
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            if (deadline != null) {
                deadline.cancel(false);
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            ctx.close();
        }
    }
}
