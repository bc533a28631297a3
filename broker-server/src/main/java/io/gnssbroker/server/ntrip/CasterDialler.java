package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Credentials;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Redial;
import io.gnssbroker.server.net.Network;
import io.gnssbroker.server.net.Sockets;
import io.gnssbroker.server.ntrip.ReplyDecoder.Acceptance;
import io.gnssbroker.server.tls.Trust;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a client and a server share: reaching a caster, reading its answer, and not getting banned by it. */
abstract class CasterDialler extends Redial {
    /** RTK2go bans retries that are less than 10 s apart. */
    private static final long FIRST_PAUSE_MILLIS = 10_000;

    private static final long LONGEST_PAUSE_MILLIS = 240_000;
    private static final long REPLY_SECONDS = 20;
    private static final int MAX_QUOTED = 100;

    final Endpoint endpoint;
    final @Nullable Credentials credentials;

    private final @Nullable Trust trust;
    private final boolean versionIsSet;
    private int version;
    private boolean loginRefused;
    private Acceptance acceptance = Acceptance.ICY;
    private @Nullable Promise<Channel> attempt;

    CasterDialler(Link link) {
        super(link);
        Settings settings = link.settings();
        endpoint = Endpoint.of(link);
        Optional<String> user = settings.get("user", text -> checked(text, "[^:\\p{Cntrl}]*", "no colon"));
        Optional<String> password = settings.get("password", text -> checked(text, "\\P{Cntrl}*", "no line end"));
        credentials =
                user.isEmpty() && password.isEmpty() ? null : new Credentials(user.orElse(null), password.orElse(""));
        Optional<Integer> wanted = settings.get("ntrip-version", Units.integer(1, 2));
        versionIsSet = wanted.isPresent();
        // An upload with no user name can only be meant for version 1.
        version = wanted.orElse(link.isSource() || user.isPresent() ? 2 : 1);
        if (!endpoint.secure() && settings.has("ca")) {
            throw settings.error("ca", "this goes with ntrips://");
        }
        trust = endpoint.secure() ? Trust.read(settings) : null;
    }

    private static String checked(String text, String form, String rule) {
        if (!text.matches(form)) {
            throw new IllegalArgumentException("expected one line with " + rule);
        }
        return text;
    }

    /** Returns the whole request, which goes in one packet, as str2str's caster needs. */
    abstract String request(int ntripVersion);

    /** Returns a request's first line and the headers that both roles send. str2str needs them in this case. */
    final String head(String method, int ntripVersion) {
        return method + " /" + endpoint.mountpoint()
                + (ntripVersion == 1
                        ? " HTTP/1.0\r\n"
                        : " HTTP/1.1\r\nHost: " + endpoint.address() + "\r\nNtrip-Version: Ntrip/2.0\r\n")
                + "User-Agent: " + Dialect.AGENT + "\r\n"
                + (credentials == null ? "" : "Authorization: " + credentials.toHeader() + "\r\n")
                + (ntripVersion == 1 ? "" : "Connection: close\r\n");
    }

    /** Returns whether the open connection is version 2 on both sides. */
    final boolean agreedOnVersion2() {
        return version == 2 && acceptance == Acceptance.HTTP;
    }

    /** Lets an attempt begin, now or later. The promise fails if the link stops meanwhile. */
    void whenDue(Promise<Channel> opened, Runnable begin) {
        begin.run();
    }

    @Override
    protected final Future<Channel> open() {
        Promise<Channel> opened = link.loop().newPromise();
        Network network = link.hub().network();
        Trust authorities = trust;
        attempt = opened;
        whenDue(opened, () -> {
            if (authorities == null) {
                dial(opened, null);
            } else {
                then(
                        network.offLoop(link.loop(), () -> authorities.newHandler(endpoint.address())),
                        opened,
                        tls -> dial(opened, tls));
            }
        });
        return opened;
    }

    private void dial(Promise<Channel> opened, @Nullable SslHandler tls) {
        then(Sockets.dial(link.hub().network(), link.loop(), endpoint.address()), opened, channel -> {
            opened.addListener(done -> {
                if (!done.isSuccess()) {
                    channel.close();
                }
            });
            if (!opened.isDone()) {
                ask(channel, opened, tls);
            }
        });
    }

    private void ask(Channel channel, Promise<Channel> opened, @Nullable SslHandler tls) {
        Promise<Acceptance> reply = link.loop().newPromise();
        Future<?> deadline = link.loop()
                .schedule(
                        () -> reply.tryFailure(new IOException("no answer in " + REPLY_SECONDS + " s")),
                        REPLY_SECONDS,
                        TimeUnit.SECONDS);
        reply.addListener(done -> deadline.cancel(false));
        then(reply, opened, accepted -> {
            acceptance = accepted;
            loginRefused = false;
            opened.trySuccess(channel);
        });
        if (tls != null) {
            tls.handshakeFuture().addListener(done -> {
                if (!done.isSuccess()) {
                    reply.tryFailure(done.cause());
                }
            });
            channel.pipeline().addLast(tls);
        }
        channel.pipeline().addLast(new ReplyDecoder(reply));
        channel.config().setAutoRead(true);
        channel.writeAndFlush(Unpooled.copiedBuffer(request(version), StandardCharsets.UTF_8));
    }

    private static <T> void then(Future<T> step, Promise<Channel> opened, Consumer<T> next) {
        step.addListener(done -> {
            if (done.isSuccess()) {
                next.accept(step.getNow());
            } else {
                opened.tryFailure(done.cause());
            }
        });
    }

    @Override
    protected final void failed(Throwable cause) {
        String caster = endpoint.address() + "/" + endpoint.mountpoint();
        loginRefused = false;
        if (!(cause instanceof Rejection rejection)) {
            link.failed(
                    "unreachable",
                    "Cannot connect to " + caster + ": " + Trust.explain(cause).orElseGet(() -> Sockets.explain(cause))
                            + ". Check the address, and that the caster is running.");
            return;
        }
        loginRefused = rejection.reason == Rejection.Reason.LOGIN;
        if (rejection.reason == Rejection.Reason.OTHER && !versionIsSet) {
            // Old casters hang up on version 2, and some new ones on version 1.
            version = 3 - version;
        }
        link.failed(
                rejection.reason.code,
                "The caster " + caster + (loginRefused ? " refused the login: " : " refused: ") + rejection.getMessage()
                        + quoted(rejection.answer) + ". " + rejection.reason.advice);
    }

    /** A server that does not understand a request may send it back. */
    private String quoted(String answer) {
        String text = answer;
        if (credentials != null && !credentials.password().isEmpty()) {
            String asSent =
                    new String(credentials.password().getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
            text = text.replace(credentials.toHeader(), "...").replace(asSent, "...");
        }
        text = text.substring(0, Math.min(text.length(), MAX_QUOTED)).replaceAll("[^ -~]", "?");
        return text.isEmpty() ? "" : " (it said \"" + text + "\")";
    }

    @Override
    protected final Duration pause(int attempts) {
        return backOff(attempts, loginRefused, ThreadLocalRandom.current().nextDouble());
    }

    /** Returns the wait after so many fruitless attempts, with a jitter from 0 to 1. */
    static Duration backOff(int attempts, boolean loginRefused, double jitter) {
        int doublings = Math.min(attempts + (loginRefused ? 1 : 0), 8);
        long millis = Math.min(FIRST_PAUSE_MILLIS << doublings, LONGEST_PAUSE_MILLIS);
        return Duration.ofMillis(Math.round(millis * (1 + jitter / 4)));
    }

    @Override
    public void stop() {
        super.stop();
        link.loop().execute(() -> {
            if (attempt != null) {
                attempt.tryFailure(new IOException("the link has stopped"));
            }
        });
    }
}
