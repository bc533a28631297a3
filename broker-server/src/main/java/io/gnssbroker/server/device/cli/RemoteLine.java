package io.gnssbroker.server.device.cli;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Line;
import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.remote.RunningBroker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The way to a receiver through a running broker: the WebSocket of a session. */
final class RemoteLine extends Line {
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    /** A broker reopens a link within this time, as it does after a reset or a long silence. */
    private static final Duration REOPENING = Duration.ofSeconds(3);

    private static final Duration REOPENING_POLL = Duration.ofMillis(250);
    private static final int UNAVAILABLE = 503;
    private static final int UNAUTHORIZED = 401;

    /** A broker sends one read at a time, which is at most about 64 KiB. */
    private static final int MAX_MESSAGE = 1024 * 1024;

    private final CompletableFuture<Boolean> closed = new CompletableFuture<>();
    private final WebSocket socket;

    /** Takes control of a source, or of one of its connections. */
    RemoteLine(RunningBroker broker, String source, @Nullable Long connection) throws IOException {
        URI session = URI.create(broker.url().replaceFirst("http", "ws") + "/api/v1/devices/" + source + "/session"
                + (connection == null ? "" : "?connection=" + connection));
        HttpClient.Builder client = HttpClient.newBuilder();
        broker.trust().ifPresent(client::sslContext);
        WebSocket.Builder builder = client.build().newWebSocketBuilder().connectTimeout(PATIENCE);
        broker.authorization().ifPresent(login -> builder.header("Authorization", login));
        socket = connect(builder, session);
    }

    private WebSocket connect(WebSocket.Builder builder, URI session) throws IOException {
        long deadline = System.nanoTime() + REOPENING.toNanos();
        while (true) {
            try {
                return await(builder.buildAsync(session, new Listener()));
            } catch (WebSocketHandshakeException e) {
                HttpResponse<?> response = e.getResponse();
                if (response.statusCode() != UNAVAILABLE || System.nanoTime() - deadline > 0) {
                    String advice = response.statusCode() == UNAUTHORIZED
                            ? "; log in with --user and " + RunningBroker.PASSWORD_VARIABLE
                            : "";
                    throw new IOException(
                            member("error", response.body(), "it answers with HTTP " + response.statusCode()) + advice,
                            e);
                }
                LockSupport.parkNanos(REOPENING_POLL.toNanos());
            } catch (IOException e) {
                String cause =
                        e instanceof ConnectException ? "is it running there? --http names another" : e.getMessage();
                throw new IOException("cannot reach the broker at " + session.getRawAuthority() + ": " + cause, e);
            }
        }
    }

    private static String member(String name, @Nullable Object json, String otherwise) {
        try {
            return Objects.toString(Json.readObject(String.valueOf(json)).get(name), otherwise);
        } catch (IllegalArgumentException notJson) {
            return otherwise;
        }
    }

    @Override
    public void send(List<Frame> frames) throws IOException {
        ByteBuffer bytes =
                ByteBuffer.allocate(frames.stream().mapToInt(Frame::length).sum());
        frames.forEach(frame -> bytes.put(frame.bytes()));
        try {
            await(socket.sendBinary(bytes.flip(), true));
        } catch (IOException e) {
            // The broker's own account of it may be just behind.
            awaitClosed(REOPENING);
            broke("the connection to the broker is lost: " + e.getMessage());
            throw new DeviceException(DeviceException.Kind.GONE, loss());
        }
    }

    @Override
    public void close() {
        socket.sendClose(WebSocket.NORMAL_CLOSURE, "").whenComplete((sent, failure) -> {
            if (failure != null) {
                closed.complete(false);
            }
        });
        awaitClosed(REOPENING);
        socket.abort();
    }

    private void awaitClosed(Duration time) {
        closed.completeOnTimeout(false, time.toMillis(), TimeUnit.MILLISECONDS).join();
    }

    private static <T> T await(CompletableFuture<T> step) throws IOException {
        try {
            return step.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        } catch (TimeoutException e) {
            throw new IOException("no answer in " + PATIENCE.toSeconds() + " s", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }

    /** The client calls it for one part of a message at a time. */
    private final class Listener implements WebSocket.Listener {
        private final ByteArrayOutputStream message = new ByteArrayOutputStream();
        private final StringBuilder notice = new StringBuilder();

        @Override
        public @Nullable CompletionStage<?> onBinary(WebSocket from, ByteBuffer part, boolean last) {
            byte[] bytes = new byte[part.remaining()];
            part.get(bytes);
            message.writeBytes(bytes);
            if (last || message.size() > MAX_MESSAGE) {
                arrived(Frames.split(message.toByteArray()));
                message.reset();
            }
            from.request(1);
            return null;
        }

        @Override
        public @Nullable CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
            notice.append(part);
            if (last || notice.length() > MAX_MESSAGE) {
                broke(member("message", notice, "the broker has ended the session"));
                notice.setLength(0);
            }
            from.request(1);
            return null;
        }

        @Override
        public @Nullable CompletionStage<?> onClose(WebSocket from, int status, String reason) {
            broke("the broker has closed the connection");
            closed.complete(true);
            return null;
        }

        @Override
        public void onError(WebSocket from, Throwable cause) {
            broke("the connection to the broker is lost: " + cause.getMessage());
            closed.complete(false);
        }
    }
}
