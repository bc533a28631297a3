package io.gnssbroker.server.http;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.auth.Limits;
import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.net.Sockets;
import io.gnssbroker.server.tls.Tls;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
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
    private static final String TLS_ONLY = "https://";
    private static final int MAX_WAITING_REQUESTS = 256;

    private final Network network;
    private final Access access;
    private final Tls tls;
    private final Gate gate;
    private final ExecutorService worker = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING_REQUESTS),
            new DefaultThreadFactory("http", true));

    private volatile SiteGuard guard = new SiteGuard(List.of(), List.of());
    private volatile boolean tlsOnly;
    private Optional<Address> address = Optional.empty();
    private volatile @Nullable Channel listener;

    public HttpServer(Network network, Routes routes, Access access, Tls tls) {
        this.network = network;
        this.access = access;
        this.tls = tls;
        gate = new Gate(access, routes);
    }

    /** Returns the bound address, or nothing if HTTP is off. */
    public Optional<InetSocketAddress> boundAddress() {
        return Optional.ofNullable(listener).map(channel -> (InetSocketAddress) channel.localAddress());
    }

    @Override
    public Change configure(Settings top) {
        Optional<Address> wanted = top.get("http", HttpServer::address).orElseGet(() -> address(DEFAULT_ADDRESS));
        boolean wantsTls = top.text("http").orElse("").startsWith(TLS_ONLY);
        if (wantsTls && !Tls.isIn(top)) {
            throw top.error("http", "https needs the top-level key 'tls', with a 'certificate' and a 'key'");
        }
        SiteGuard wantedGuard = SiteGuard.read(top, wanted);
        return () -> {
            guard = wantedGuard;
            tlsOnly = wantsTls;
            listenOn(wanted);
        };
    }

    private static Optional<Address> address(String text) {
        return text.matches("(?i)off|false")
                ? Optional.empty()
                : Optional.of(Address.parse(text.replaceFirst("^https?://", ""), Address.REQUIRED));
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
        Refusal refusal = access.admit(client);
        Limits limits = access.limits();
        if (tlsOnly) {
            tls.secure(client);
        } else if (tls.hasCertificate()) {
            client.pipeline().addLast(new OptionalTls(tls));
        }
        HttpDecoderConfig sizes = new HttpDecoderConfig()
                .setMaxInitialLineLength(limits.requestSize())
                .setMaxHeaderSize(limits.requestSize());
        client.pipeline()
                .addLast(
                        new HttpServerCodec(sizes),
                        new HttpObjectAggregator(limits.messageSize()),
                        new Requests(limits.handshakeTime(), refusal));
    }

    @Override
    public void close() {
        unbind();
        worker.shutdownNow();
    }

    private final class Requests extends SimpleChannelInboundHandler<FullHttpRequest> {
        private final Duration patience;
        private final @Nullable Refusal refusal;
        private @Nullable ScheduledFuture<?> deadline;
        private boolean asked;

        Requests(Duration patience, @Nullable Refusal refusal) {
            this.patience = patience;
            this.refusal = refusal;
        }

        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            deadline = ctx.executor().schedule(() -> ctx.close(), patience.toMillis(), TimeUnit.MILLISECONDS);
        }

        /** Once the connection is a WebSocket, this has no more to do. */
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
            if (message instanceof FullHttpRequest) {
                super.channelRead(ctx, message);
            } else {
                ctx.pipeline().remove(this);
                ctx.fireChannelRead(message);
            }
        }

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, FullHttpRequest request) {
            if (asked) {
                return;
            }
            asked = true;
            cancelDeadline();
            Exchange exchange = new Exchange(ctx.channel(), request, access, worker);
            if (refusal != null) {
                exchange.refuse(refusal);
            } else if (request.decoderResult().cause() instanceof TooLongFrameException) {
                exchange.fail(
                        HttpResponseStatus.REQUEST_HEADER_FIELDS_TOO_LARGE,
                        "the request is too long (limits: request-size)");
            } else if (request.decoderResult().isFailure()) {
                exchange.fail(HttpResponseStatus.BAD_REQUEST, "this is not an HTTP request");
            } else {
                exchange.guarded(() -> gate.serve(exchange, guard));
            }
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            cancelDeadline();
        }

        private void cancelDeadline() {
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
