package io.gnssbroker.server.tls;

import io.gnssbroker.server.config.ConfigException;
import io.gnssbroker.server.config.Settings;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.SSLException;

/**
 * A certificate and its key, as read at one time from the files that {@code tls} names.
 *
 * @param files the text of both, by which a renewal is noticed
 */
record Identity(List<String> files, SslContext context, Instant expiry) {
    private static final int MAX_SESSIONS = 1024;

    /** Reads the files, which blocks. Throws a {@link ConfigException} if it cannot. */
    static List<String> files(Settings tls) {
        return List.of(
                tls.require("certificate", name -> Pem.read(tls.resolve(name))),
                tls.require("key", name -> Pem.read(tls.resolve(name))));
    }

    /** Throws a {@link ConfigException} unless the files hold a certificate and its key. */
    static Identity of(Settings tls, List<String> files) {
        List<X509Certificate> chain = tls.require("certificate", name -> Pem.certificates(files.get(0)));
        X509Certificate own = chain.get(0);
        PrivateKey key = tls.require("key", name -> Pem.key(files.get(1), own.getPublicKey()));
        try {
            SslContext context = SslContextBuilder.forServer(key, chain)
                    .sslProvider(SslProvider.JDK)
                    .sessionCacheSize(MAX_SESSIONS)
                    .build();
            return new Identity(files, context, own.getNotAfter().toInstant());
        } catch (SSLException e) {
            throw tls.error("certificate", "cannot use it: " + (e.getCause() != null ? e.getCause() : e).getMessage());
        }
    }

    @Override
    public String toString() {
        return "a certificate that expires at " + expiry;
    }
}
