package io.gnssbroker.server.tls;

import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.config.Settings;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Whom a link that dials believes: the authorities in its {@code ca} file, or else Java's. Safe for any thread. */
public final class Trust {
    private final List<X509Certificate> authorities;
    private @Nullable SslContext context;

    private Trust(List<X509Certificate> authorities) {
        this.authorities = authorities;
    }

    public static Trust read(Settings link) {
        return new Trust(link.get("ca", name -> Pem.certificates(Pem.read(link.resolve(name))))
                .orElse(List.of()));
    }

    /** Returns a handler that checks the server's chain and name. The first call blocks, to load the authorities. */
    public synchronized SslHandler newHandler(Address server) throws SSLException {
        if (context == null) {
            SslContextBuilder builder =
                    SslContextBuilder.forClient().sslProvider(SslProvider.JDK).endpointIdentificationAlgorithm("HTTPS");
            context = (authorities.isEmpty() ? builder : builder.trustManager(authorities)).build();
        }
        String host = server.host().isEmpty() ? "localhost" : server.host();
        return context.newHandler(ByteBufAllocator.DEFAULT, host, server.port());
    }

    /**
     * Returns a context for a library that makes its own sockets. It checks the server's chain and name, and shows the
     * section's {@code certificate} and {@code key} if it has them.
     */
    public static SSLContext forSockets(Settings section) {
        try {
            SslContextBuilder builder = SslContextBuilder.forClient()
                    .sslProvider(SslProvider.JDK)
                    .trustManager(HostCheck.trusting(read(section).authorities));
            if (section.has("certificate") || section.has("key")) {
                List<X509Certificate> chain =
                        section.require("certificate", name -> Pem.certificates(Pem.read(section.resolve(name))));
                builder.keyManager(
                        section.require(
                                "key",
                                name -> Pem.key(
                                        Pem.read(section.resolve(name)),
                                        chain.get(0).getPublicKey())),
                        chain);
            }
            return ((JdkSslContext) builder.build()).context();
        } catch (IOException | GeneralSecurityException e) {
            throw section.error("cannot set TLS up: " + e.getMessage());
        }
    }

    /** Returns why a handshake failed in words for an operator, or nothing if TLS is not the cause. */
    public static Optional<String> explain(Throwable failure) {
        String explanation = null;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof NotSslRecordException) {
                return Optional.of("it does not speak TLS");
            } else if (cause instanceof CertPathBuilderException) {
                return Optional.of("its certificate is not signed by a trusted authority; name a private one in 'ca'");
            } else if (cause instanceof CertificateException) {
                explanation = "its certificate is not valid: " + cause.getMessage();
            } else if (cause instanceof SSLException) {
                explanation = "TLS failed: " + cause.getMessage();
            }
        }
        return Optional.ofNullable(explanation);
    }
}
