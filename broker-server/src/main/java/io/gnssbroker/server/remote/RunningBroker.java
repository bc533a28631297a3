package io.gnssbroker.server.remote;

import io.gnssbroker.server.config.ConfigException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The options that say where a running broker is and how to log in. A bad one throws a {@link ConfigException}. */
public final class RunningBroker {
    public static final String PASSWORD_VARIABLE = "GNSS_BROKER_PASSWORD";

    private static final String USER_VARIABLE = "GNSS_BROKER_USER";

    @Option(
            names = "--http",
            paramLabel = "ADDR",
            scope = ScopeType.INHERIT,
            description = "The broker: HOST:PORT, or an http or https URL. Default: 127.0.0.1:8080.")
    private String address = "127.0.0.1:8080";

    @Option(
            names = "--user",
            paramLabel = "NAME",
            scope = ScopeType.INHERIT,
            description = "Log in as this user. Default: " + USER_VARIABLE + " in the environment.")
    private @Nullable String user;

    @Option(
            names = "--password",
            paramLabel = "TEXT",
            scope = ScopeType.INHERIT,
            description = "Default: " + PASSWORD_VARIABLE + " in the environment, where others cannot see it.")
    private @Nullable String password;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "For https, trust the certificates in this PEM file and not the system's.")
    private @Nullable Path authorities;

    /** Returns the http or https URL that routes are appended to. It holds no login, so it is safe to show. */
    public String url() {
        URI broker = parse();
        return broker.getScheme() + "://" + broker.getRawAuthority().replaceFirst(".*@", "")
                + broker.getRawPath().replaceFirst("/+$", "");
    }

    /** Returns the value of the {@code Authorization} header, if a user is named. */
    public Optional<String> authorization() {
        String secret = password != null ? password : Objects.toString(System.getenv(PASSWORD_VARIABLE), "");
        return Optional.ofNullable(user)
                .or(() -> Optional.ofNullable(parse().getUserInfo()))
                .or(() -> Optional.ofNullable(System.getenv(USER_VARIABLE)))
                .map(name -> name.contains(":") ? name : name + ":" + secret)
                .map(login -> "Basic " + Base64.getEncoder().encodeToString(login.getBytes(StandardCharsets.UTF_8)));
    }

    /** Returns whom to trust for https, unless that is left to the system. */
    public Optional<SSLContext> trust() {
        return Optional.ofNullable(authorities).map(RunningBroker::trusting);
    }

    private URI parse() {
        try {
            URI broker = new URI(address.contains("://") ? address : "http://" + address);
            if (broker.getHost() != null
                    && broker.getPort() <= 0xFFFF
                    && String.valueOf(broker.getScheme()).matches("https?")) {
                return broker;
            }
        } catch (URISyntaxException malformed) {
            // Its message would quote the URL, which may hold a password.
        }
        throw new ConfigException("--http", "expected HOST:PORT, or an http or https URL");
    }

    private static SSLContext trusting(Path pem) {
        try (InputStream in = Files.newInputStream(pem)) {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                trusted.setCertificateEntry("ca-" + trusted.size(), each);
            }
            if (trusted.size() == 0) {
                throw new ConfigException("--ca-file", pem + " holds no certificate");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new ConfigException("--ca-file", "cannot read certificates in PEM form from " + pem);
        }
    }
}
