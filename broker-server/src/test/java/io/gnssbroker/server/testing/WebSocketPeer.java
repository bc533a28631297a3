package io.gnssbroker.server.testing;

import java.net.URI;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import tools.jackson.databind.JsonNode;

/** The JDK's WebSocket client. Binary messages gather as bytes, and text messages as JSON. */
public final class WebSocketPeer extends Received implements WebSocket.Listener, AutoCloseable {
    private final Queue<JsonNode> messages = new ConcurrentLinkedQueue<>();
    private final StringBuilder partial = new StringBuilder();
    private volatile int pongs;
    private WebSocket socket;

    /** Opens a WebSocket, with headers as name and value pairs. A refusal is a {@code CompletionException}. */
    public static WebSocketPeer open(URI uri, String... headers) {
        WebSocket.Builder builder = Rig.HTTP.newWebSocketBuilder();
        for (int i = 0; i < headers.length; i += 2) {
            builder.header(headers[i], headers[i + 1]);
        }
        WebSocketPeer peer = new WebSocketPeer();
        peer.socket = builder.buildAsync(uri, peer).join();
        return peer;
    }

    public List<JsonNode> messages() {
        return List.copyOf(messages);
    }

    /** Waits for the next text message, and takes it from {@link #messages()}. */
    public JsonNode next() {
        Rig.until(() -> !messages.isEmpty());
        return messages.remove();
    }

    public void send(String text) {
        socket.sendText(text, true).join();
    }

    /** Sends a ping, and waits for the answer. */
    public void ping() {
        pongs = 0;
        socket.sendPing(ByteBuffer.allocate(0)).join();
        Rig.until(() -> pongs > 0);
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        partial.append(text);
        if (last) {
            messages.add(Rig.JSON.readTree(partial.toString()));
            partial.setLength(0);
        }
        from.request(1);
        return null;
    }

    @Override
    public CompletionStage<?> onBinary(WebSocket from, ByteBuffer data, boolean last) {
        byte[] bytes = new byte[data.remaining()];
        data.get(bytes);
        add(bytes, bytes.length);
        from.request(1);
        return null;
    }

    @Override
    public CompletionStage<?> onPong(WebSocket from, ByteBuffer message) {
        pongs = 1;
        from.request(1);
        return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
        end();
        return null;
    }

    @Override
    public void onError(WebSocket from, Throwable error) {
        end();
    }

    @Override
    public void close() {
        socket.abort();
    }
}
