package io.gnssbroker.server.cluster;

import io.gnssbroker.server.net.Sockets;
import io.nats.client.Connection;
import io.nats.client.Dispatcher;
import io.nats.client.ErrorListener;
import io.nats.client.Message;
import io.nats.client.Nats;
import io.nats.client.Options;
import io.nats.client.impl.Headers;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A connection to NATS that never blocks a sender and keeps nothing for later. Safe for any thread. */
final class NatsBus implements AutoCloseable {
    private static final int MAX_WAITING_MESSAGES = 65_536;
    private static final int MAX_WAITING_BYTES = 16 * 1024 * 1024;

    /** Takes the messages of all subscriptions, in order, on one thread. */
    interface Listener {
        /** A message with no stamp has null for it. The server's word that nobody listens comes with no data. */
        void received(String subject, @Nullable Stamp stamp, byte[] data);
    }

    private final Options options;
    private final Listener listener;
    private volatile @Nullable Connection connection;
    private volatile @Nullable Dispatcher dispatcher;
    private volatile String problem = "no server answers";

    /** What a server last said, which tells more than the time-out or the closed socket that follows. */
    private volatile @Nullable String refusal;

    NatsBus(ClusterKeys keys, Listener listener) {
        this.listener = listener;
        Options.Builder builder = Options.builder()
                .servers(keys.servers().stream().map(URI::toString).toArray(String[]::new))
                .connectionName("gnss-broker " + keys.name())
                .maxReconnects(-1)
                .reconnectWait(Duration.ofMillis(250))
                .reconnectBufferSize(0)
                .pingInterval(Duration.ofMillis(750))
                .maxPingsOut(2)
                .maxMessagesInOutgoingQueue(MAX_WAITING_MESSAGES)
                .discardMessagesWhenOutgoingQueueFull()
                .errorListener(new ErrorListener() {
                    @Override
                    public void errorOccurred(Connection from, String error) {
                        refusal = error;
                    }

                    @Override
                    public void exceptionOccurred(Connection from, Exception cause) {
                        problem = rootOf(cause);
                    }
                });
        keys.user().ifPresent(user -> builder.userInfo(user, keys.password().orElseThrow()));
        keys.token().ifPresent(token -> builder.token(token.toCharArray()));
        keys.credentials().ifPresent(file -> builder.credentialPath(file.toString()));
        // This mode keeps the name from the config, against which the certificate is checked.
        keys.tls()
                .ifPresent(context ->
                        builder.sslContext(context).hostnameResolveMode(Options.HostnameResolveMode.HappyEyeballs));
        options = builder.build();
    }

    private static String rootOf(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        // The client's own messages may list the servers as they were given.
        return Sockets.explain(cause).replaceAll("://\\S*@", "://");
    }

    /** Returns true if there was no connection and now there is, with no subscriptions. It may block for seconds. */
    boolean connectIfClosed() throws InterruptedException {
        Connection current = connection;
        if (current != null && current.getStatus() != Connection.Status.CLOSED) {
            return false;
        }
        try {
            Connection made = Nats.connect(options);
            Dispatcher shared = made.createDispatcher(this::take);
            shared.setPendingLimits(MAX_WAITING_MESSAGES, MAX_WAITING_BYTES);
            dispatcher = shared;
            connection = made;
            return true;
        } catch (IOException toldToTheErrorListener) {
            return false;
        }
    }

    boolean isConnected() {
        Connection current = connection;
        boolean connected = current != null && current.getStatus() == Connection.Status.CONNECTED;
        if (connected) {
            refusal = null;
        }
        return connected;
    }

    /** Returns the last thing that went wrong. */
    String problem() {
        return Objects.requireNonNullElse(refusal, problem).replaceFirst("\\.$", "");
    }

    void subscribe(String subject) {
        Dispatcher current = dispatcher;
        if (current != null && current.isActive()) {
            current.subscribe(subject);
        }
    }

    void unsubscribe(String subject) {
        Dispatcher current = dispatcher;
        if (current != null && current.isActive()) {
            current.unsubscribe(subject);
        }
    }

    /** Returns false if the message was dropped: NATS is down, or takes no message that large. */
    boolean publish(String subject, @Nullable String replyTo, @Nullable Stamp stamp, byte[] data) {
        Connection current = connection;
        if (current == null) {
            return false;
        }
        try {
            current.publish(
                    subject, replyTo, stamp == null ? null : new Headers().put(Stamp.HEADER, stamp.header()), data);
            return true;
        } catch (IllegalStateException | IllegalArgumentException dropped) {
            return false;
        }
    }

    private void take(Message message) {
        byte[] data = message.getData();
        Stamp stamp = message.hasHeaders() ? Stamp.parse(message.getHeaders().getFirst(Stamp.HEADER)) : null;
        listener.received(message.getSubject(), stamp, data != null ? data : new byte[0]);
    }

    @Override
    public void close() {
        Connection current = connection;
        try {
            if (current != null) {
                current.close();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
