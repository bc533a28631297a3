package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.auth.Account;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.netty.channel.Channel;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** {@code ntrip-listen://HOST:PORT/MOUNT} as a source: a caster for bases, one at a time under each name. */
final class BaseMountpoint extends Mountpoint {
    /** A base on cellular comes back while its old socket still looks alive. After this long that one gives way. */
    private static final long SILENCE = TimeUnit.SECONDS.toNanos(5);

    private final @Nullable UploadedSources sources;

    BaseMountpoint(Link link, Casters casters) {
        super(link, casters);
        if (own == null && !Access.hasUsers(link.config().top())) {
            throw link.settings()
                    .error("url", "anyone could upload here; add a 'password', or top-level 'users' who may 'publish'");
        }
        sources = endpoint.isEvery() ? new UploadedSources(link) : null;
    }

    @Override
    public void start() throws IOException {
        if (sources != null) {
            sources.start();
        }
        super.start();
    }

    @Override
    public void stopped() {
        if (sources != null) {
            sources.stop();
        }
    }

    @Override
    public boolean addsSources() {
        return sources != null;
    }

    @Override
    public void report(Report report) {
        if (sources != null) {
            report.gauge("uploaded_sources", "Sources that uploads have made under this link", sources.size());
        }
    }

    @Override
    void answer(Handshake handshake, Caster from) {
        String name = sources == null ? link.name() : handshake.request().mountpoint();
        logIn(handshake, rights -> rights.mayPublish(name), name, account -> {
            if (sources == null) {
                moveTo(link, handshake, account);
            } else {
                sources.claim(
                        name,
                        handshake.channel(),
                        source -> moveTo(source, handshake, account),
                        (status, reason) -> refuse(handshake, status, reason));
            }
        });
    }

    private void moveTo(Link source, Handshake handshake, Account account) {
        Channel channel = handshake.channel();
        if (!channel.isOpen()) {
            return;
        }
        source.adopt(channel).addListener(moved -> {
            if (moved.isSuccess()) {
                take(source, handshake, account);
            } else {
                channel.close();
            }
        });
    }

    /** Runs on the source's loop, so two bases that ask at once are answered in turn. */
    private void take(Link source, Handshake handshake, Account account) {
        if (source.connections().stream().anyMatch(BaseMountpoint::isLive)) {
            refuse(handshake, 409, "another base is uploading to the mountpoint");
        } else if (keep(handshake, account)) {
            source.connections().forEach(silent -> silent.close("a new upload has taken its place"));
            handshake.stream(source, account.rights(), null);
        }
    }

    private static boolean isLive(Connection upload) {
        return upload.closeReason() == null && upload.hasDeliveredFrames() && upload.nanosSinceFrame() < SILENCE;
    }
}
