package io.gnssbroker.server.inspect;

import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.remote.RunningBroker;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLHandshakeException;

/** Asks a running broker for its status. The message of every exception is fit to show to a user. */
final class StatusRequest {
    private static final int CONNECT_MILLIS = 5000;
    private static final int READ_MILLIS = 30_000;
    private static final int MAX_REPLY_BYTES = 64 << 20;

    private StatusRequest() {}

    /** Returns the body of the answer. */
    static String send(RunningBroker broker) throws IOException {
        HttpURLConnection request = prepare(broker);
        int status;
        String body;
        try {
            status = request.getResponseCode();
            try (InputStream in = status < 400 ? request.getInputStream() : request.getErrorStream()) {
                body = in == null ? "" : new String(in.readNBytes(MAX_REPLY_BYTES), StandardCharsets.UTF_8);
            }
        } catch (SSLHandshakeException e) {
            throw new IOException(
                    "no secure connection to " + broker.url() + ": " + e.getMessage()
                            + ". If its certificate is self-signed, give that with --ca-file",
                    e);
        } catch (IOException e) {
            String cause = e instanceof UnknownHostException ? "no such host" : e.getMessage();
            throw new IOException(
                    "no answer from a broker at " + broker.url() + ": " + cause + ". Check that it runs, and --http",
                    e);
        } finally {
            request.disconnect();
        }
        if (status == HttpURLConnection.HTTP_UNAUTHORIZED) {
            throw new IOException(broker.url()
                    + (broker.authorization().isEmpty() ? " wants a login; give" : " refused the login; check")
                    + " --user, and --password or " + RunningBroker.PASSWORD_VARIABLE);
        } else if (status != HttpURLConnection.HTTP_OK) {
            throw new IOException(broker.url() + " answered with HTTP status " + status + reason(body));
        }
        return body;
    }

    private static HttpURLConnection prepare(RunningBroker broker) throws IOException {
        HttpURLConnection request = (HttpURLConnection)
                URI.create(broker.url() + "/api/v1/status").toURL().openConnection(Proxy.NO_PROXY);
        if (request instanceof HttpsURLConnection secure) {
            broker.trust().ifPresent(context -> secure.setSSLSocketFactory(context.getSocketFactory()));
        }
        broker.authorization().ifPresent(login -> request.setRequestProperty("Authorization", login));
        // A redirect could carry the login to another host.
        request.setInstanceFollowRedirects(false);
        request.setConnectTimeout(CONNECT_MILLIS);
        request.setReadTimeout(READ_MILLIS);
        return request;
    }

    private static String reason(String body) {
        try {
            return Json.readObject(body).get("error") instanceof String error ? ": " + error : "";
        } catch (IllegalArgumentException notJson) {
            return "";
        }
    }
}
