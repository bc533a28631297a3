package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.auth.Account;
import io.gnssbroker.server.auth.Credentials;
import io.gnssbroker.server.auth.Verdict;
import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Rights;
import io.gnssbroker.server.link.Transport;
import io.gnssbroker.server.net.AllowList;
import io.gnssbroker.server.tls.Tls;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An {@code ntrip-listen} link: its place on a listener, and who may use it. Safe for any thread. */
abstract class Mountpoint implements Transport {
    static final String NOT_ALLOWED = "this address may not connect";

    final Link link;
    final Endpoint endpoint;
    final Access access;

    /** The link's own login. */
    final @Nullable Account own;

    private final Casters casters;
    private final AllowList allow;
    private volatile @Nullable Caster caster;

    Mountpoint(Link link, Casters casters) {
        this.link = link;
        this.casters = casters;
        access = casters.access;
        endpoint = Endpoint.of(link);
        own = Account.ofLink(link.settings()).orElse(null);
        allow = AllowList.read(link.settings());
        if (endpoint.secure() && !Tls.isIn(link.config().top())) {
            throw link.settings().error("url", "TLS needs the top-level key 'tls', with a 'certificate' and a 'key'");
        }
    }

    /** Returns whether a client may ask for this. A name of dots alone could lead out of a recording's folder. */
    static boolean isName(String name) {
        return (LinkConfig.isName(name) || name.equals(LinkConfig.NEAREST))
                && name.chars().anyMatch(c -> c != '.');
    }

    /** Answers a request from an allowed address. It is called on the client's loop. */
    abstract void answer(Handshake handshake, Caster from);

    final void serve(Handshake handshake, Caster from) {
        if (allows(handshake.channel().remoteAddress())) {
            answer(handshake, from);
        } else {
            refuse(handshake, 403, NOT_ALLOWED);
        }
    }

    final boolean allows(SocketAddress client) {
        return allow.admits(client);
    }

    /** Returns whether a client needs no login, given what its rights must allow. */
    final boolean isOpen(Predicate<Rights> enough) {
        return own == null && enough.test(access.anonymous().rights());
    }

    /**
     * Finds out who a client is, and refuses it unless it has the link's own login or rights that are enough.
     *
     * @param upload the source that it would upload to, if any
     * @param then is called on the client's loop
     */
    final void logIn(Handshake handshake, Predicate<Rights> enough, @Nullable String upload, Consumer<Account> then) {
        Credentials offered = handshake.request().credentials();
        // Some clients always send a login, and make one up if they have none.
        if (isOpen(enough) && (offered == null || !access.isUser(offered.user()))) {
            then.accept(access.anonymous());
        } else if (offered == null) {
            refuse(handshake, Refusal.NO_LOGIN);
        } else {
            access.logIn(handshake.channel(), offered, link.name(), own, upload, verdict -> {
                if (!(verdict instanceof Verdict.Accepted accepted)) {
                    refuse(handshake, (Refusal) verdict);
                } else if (accepted.account().isOfLink()
                        || enough.test(accepted.account().rights())) {
                    then.accept(accepted.account());
                } else {
                    refuse(handshake, 403, "this user has no right to the mountpoint");
                }
            });
        }
    }

    /** Returns whether a client may stay for a stream. If not, it has been refused. */
    final boolean keep(Handshake handshake, Account account) {
        Refusal refusal = access.keep(handshake.channel(), account);
        if (refusal != null) {
            refuse(handshake, refusal);
        }
        return refusal == null;
    }

    final void refuse(Handshake handshake, int status, String reason) {
        link.traffic().refused();
        access.refused(handshake.channel(), reason + " (link " + link.name() + ")");
        handshake.refuse(status, reason);
    }

    private void refuse(Handshake handshake, Refusal refusal) {
        link.traffic().refused();
        handshake.refuse(refusal);
    }

    @Override
    public void start() throws IOException {
        caster = casters.join(this);
    }

    @Override
    public final void stop() {
        Caster joined = caster;
        if (joined != null) {
            casters.leave(joined, this);
        }
    }

    @Override
    public final @Nullable SocketAddress boundAddress() {
        Caster joined = caster;
        return joined == null ? null : joined.boundAddress();
    }

    @Override
    public final boolean listens() {
        return true;
    }
}
