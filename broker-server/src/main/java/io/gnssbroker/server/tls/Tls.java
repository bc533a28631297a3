package io.gnssbroker.server.tls;

import io.gnssbroker.server.config.ConfigException;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Report;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The broker's certificate, which follows its files. Open connections are not touched. Safe for any thread. */
public final class Tls implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(Tls.class);
    private static final long RENEWAL_CHECK_SECONDS = 2;

    /** Reads the files and signs handshakes, of which at most one a connection waits. No thread starts without TLS. */
    private final ScheduledExecutorService workers = Executors.newScheduledThreadPool(
            Math.max(1, Runtime.getRuntime().availableProcessors() / 2), new DefaultThreadFactory("tls", true));

    private volatile @Nullable Identity identity;
    private @Nullable Future<?> renewals;
    private @Nullable String lastFault;

    /** Returns whether a config has a certificate. */
    public static boolean isIn(Settings top) {
        return top.has("tls");
    }

    @Override
    public Change configure(Settings top) {
        if (!isIn(top)) {
            return () -> use(null, top);
        }
        Settings keys = top.section("tls");
        Identity read = Identity.of(keys, Identity.files(keys));
        return () -> use(read, keys);
    }

    public boolean hasCertificate() {
        return identity != null;
    }

    /** Puts TLS at the front of a client's pipeline, or closes it if a reload has just taken the certificate away. */
    public void secure(Channel client) {
        Identity current = identity;
        if (current == null) {
            client.close();
            return;
        }
        SslHandler handler = current.context().newHandler(client.alloc(), workers);
        // The listener's deadline for the request covers this too.
        handler.setHandshakeTimeoutMillis(0);
        client.pipeline().addFirst(handler);
    }

    private synchronized void use(@Nullable Identity read, Settings keys) {
        if (renewals != null) {
            renewals.cancel(false);
        }
        identity = read;
        renewals = read == null
                ? null
                : workers.scheduleWithFixedDelay(
                        () -> renew(keys), RENEWAL_CHECK_SECONDS, RENEWAL_CHECK_SECONDS, TimeUnit.SECONDS);
    }

    /** A renewal writes two files, so they may not match for a moment. */
    private synchronized void renew(Settings keys) {
        Identity current = identity;
        try {
            List<String> files = Identity.files(keys);
            if (current != null && !files.equals(current.files())) {
                identity = Identity.of(keys, files);
                LOG.info("tls: now using {}", identity);
            }
            lastFault = null;
        } catch (ConfigException e) {
            if (!Objects.equals(e.getMessage(), lastFault)) {
                LOG.warn("tls: keeping the old certificate: {}", e.getMessage());
            }
            lastFault = e.getMessage();
        }
    }

    @Override
    public void report(Report report) {
        Identity current = identity;
        if (current != null) {
            report.gauge(
                    "certificate_expiry_timestamp_seconds",
                    "When the TLS certificate expires, in Unix time",
                    current.expiry().getEpochSecond());
        }
    }

    @Override
    public void close() {
        workers.shutdown();
    }
}
