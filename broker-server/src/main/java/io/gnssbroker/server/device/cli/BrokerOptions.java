package io.gnssbroker.server.device.cli;

import io.gnssbroker.server.config.ConfigException;
import io.gnssbroker.server.device.LocalFiles;
import io.gnssbroker.server.device.talk.Line;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.Objects;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Where a running broker is, and how to log in to it. */
final class BrokerOptions {
    static final String PASSWORD_VARIABLE = "GNSS_BROKER_PASSWORD";

    private static final String USER_VARIABLE = "GNSS_BROKER_USER";
    private static final int MAX_PEM_BYTES = 4 * 1024 * 1024;

    @Option(
            names = "--http",
            paramLabel = "ADDR",
            scope = ScopeType.INHERIT,
            description = "The broker: HOST:PORT, or an http or https URL (127.0.0.1:8080).")
    private @Nullable String address;

    @Option(
            names = "--user",
            paramLabel = "NAME",
            scope = ScopeType.INHERIT,
            description = "A user with the control right (" + USER_VARIABLE + ").")
    private @Nullable String user;

    @Option(
            names = "--password",
            paramLabel = "TEXT",
            scope = ScopeType.INHERIT,
            description = "That user's password. Others can see it; prefer " + PASSWORD_VARIABLE + ".")
    private @Nullable String password;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "PEM certificates to trust for https, in place of the system's.")
    private @Nullable Path authorities;

    @Option(
            names = "--connection",
            paramLabel = "ID",
            scope = ScopeType.INHERIT,
            description = "Which receiver, if the source has several.")
    private @Nullable Long connection;

    /** Takes control of a source of the broker. */
    Line open(String source) throws IOException {
        URI broker = broker();
        URI session = URI.create(broker.getScheme().replace("http", "ws") + "://"
                + broker.getRawAuthority().replaceFirst(".*@", "")
                + broker.getRawPath().replaceFirst("/$", "") + "/api/v1/devices/" + source + "/session"
                + (connection == null ? "" : "?connection=" + connection));
        HttpClient.Builder client = HttpClient.newBuilder();
        if (authorities != null) {
            client.sslContext(trusting(authorities));
        }
        String name = user != null ? user : System.getenv(USER_VARIABLE);
        String secret = password != null ? password : System.getenv(PASSWORD_VARIABLE);
        String login = user == null && broker.getUserInfo() != null ? broker.getUserInfo() : name;
        if (login != null && !login.contains(":")) {
            login += ":" + Objects.requireNonNullElse(secret, "");
        }
        return new RemoteLine(
                client.build(),
                session,
                login == null
                        ? null
                        : "Basic " + Base64.getEncoder().encodeToString(login.getBytes(StandardCharsets.UTF_8)));
    }

    private URI broker() {
        String text = Objects.requireNonNullElse(address, "127.0.0.1:8080");
        ConfigException malformed =
                new ConfigException("--http", "expected HOST:PORT, or a URL such as https://HOST:PORT");
        try {
            URI uri = new URI(text.contains("://") ? text : "http://" + text);
            if (uri.getHost() == null
                    || uri.getPort() > 0xFFFF
                    || !uri.getScheme().matches("https?")) {
                throw malformed;
            }
            return uri;
        } catch (URISyntaxException e) {
            // Its message would quote the password.
            throw malformed;
        }
    }

    private static SSLContext trusting(Path file) throws IOException {
        try {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate certificate : CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(LocalFiles.read(file, MAX_PEM_BYTES)))) {
                store.setCertificateEntry("ca-" + store.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new ConfigException("--ca-file", file + " holds no PEM certificates");
        }
    }
}
