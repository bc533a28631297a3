package io.gnssbroker.server.auth;

import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Rights;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Someone who can be let in: a user, the anonymous user, or whoever knows a listener's own password. */
public final class Account {
    private final Rights rights;
    private final @Nullable Password password;
    private final boolean ofLink;

    Account(Rights rights, @Nullable Password password, boolean ofLink) {
        this.rights = rights;
        this.password = password;
        this.ofLink = ofLink;
    }

    /** Reads a listener's own {@code user} and {@code password}. With no {@code user}, any name will do. */
    public static Optional<Account> ofLink(Settings link) {
        Optional<String> user = link.get("user", Users::name);
        Optional<Password> password = Password.read(link);
        if (user.isPresent() && password.isEmpty()) {
            throw link.error("user", "add its 'password' or 'password-hash'");
        }
        Rights rights = new Rights(user.orElse(null), Rights.READER.read(), Set.of(), Set.of(), false);
        return password.map(secret -> new Account(rights, secret, true));
    }

    public Rights rights() {
        return rights;
    }

    /** Returns whether this is a listener's own login, which may do whatever that listener is for. */
    public boolean isOfLink() {
        return ofLink;
    }

    public boolean isAnonymous() {
        return password == null;
    }

    @Nullable
    Password password() {
        return password;
    }

    boolean answersTo(@Nullable String name) {
        return name == null || rights.user() == null || name.equals(rights.user());
    }
}
