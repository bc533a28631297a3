package io.gnssbroker.server.auth;

import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Rights;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The section {@code users} of one config. It does not change. */
final class Users {
    /** The entry with no password, whose rights everyone has. */
    private static final String ANONYMOUS = "anonymous";

    /** Until the first config is applied, nobody may do anything. */
    static final Users NOBODY = new Users(true, Rights.NONE, Map.of());

    private final boolean configured;
    private final Account anonymous;
    private final Map<String, Account> byName;
    private final @Nullable Password decoy;

    private Users(boolean configured, Rights anonymous, Map<String, Account> byName) {
        this.configured = configured;
        this.anonymous = new Account(anonymous, null, false);
        this.byName = byName;
        decoy = byName.values().stream()
                .map(Account::password)
                .filter(password -> password != null && password.isHashed())
                .findFirst()
                .orElse(null);
    }

    /** Reads the users. Passwords that are the same in {@code earlier} keep what they remember. */
    static Users read(Settings top, Users earlier) {
        // An empty section still closes the broker: removing the last user must not let everyone in.
        if (!top.has("users")) {
            return new Users(false, Rights.READER, Map.of());
        }
        Settings section = top.section("users");
        Rights everyone = Rights.NONE;
        if (section.keys().contains(ANONYMOUS)) {
            Settings keys = section.section(ANONYMOUS);
            if (Password.read(keys).isPresent()) {
                throw keys.error("'anonymous' is whoever has not logged in, and takes no password");
            }
            everyone = rights(null, keys, Rights.NONE);
        }
        Map<String, Account> byName = new LinkedHashMap<>();
        for (String name : section.keys()) {
            if (!name.equals(ANONYMOUS)) {
                byName.put(name, account(section, name, everyone, earlier.named(name)));
            }
        }
        return new Users(true, everyone, byName);
    }

    private static Account account(Settings section, String name, Rights everyone, @Nullable Account earlier) {
        if (!isName(name)) {
            // Not quoted: "name:password" is a likely slip.
            throw section.error("users: a user's name has up to 100 characters, and no colon");
        }
        Settings keys = section.section(name);
        Password password = Password.read(keys)
                .orElseThrow(() -> section.error(name, "add a 'password', or a 'password-hash' from 'passwd'"));
        Password old = earlier == null ? null : earlier.password();
        return new Account(
                rights(name, keys, everyone), old != null && old.saysTheSameAs(password) ? old : password, false);
    }

    private static Rights rights(@Nullable String name, Settings keys, Rights everyone) {
        return new Rights(
                name,
                union(keys.list("read", TopicFilter::parse), everyone.read()),
                Set.copyOf(union(keys.list("publish", Users::source), everyone.publish())),
                Set.copyOf(union(keys.list("control", Users::source), everyone.control())),
                keys.get("admin", Units::bool).orElse(false) || everyone.admin());
    }

    private static <T> List<T> union(Collection<T> own, Collection<T> shared) {
        return Stream.concat(own.stream(), shared.stream()).distinct().toList();
    }

    private static String source(String text) {
        if (!text.equals(TopicFilter.ANY) && !LinkConfig.isName(text)) {
            throw new IllegalArgumentException("'" + text + "' is no source's name; write whole names, or \"*\"");
        }
        return text;
    }

    static String name(String text) {
        if (!isName(text)) {
            throw new IllegalArgumentException("a user's name has up to 100 characters, and no colon");
        }
        return text;
    }

    private static boolean isName(String text) {
        return text.matches("[^:\\p{Cntrl}]{1,100}");
    }

    boolean areConfigured() {
        return configured;
    }

    Account anonymous() {
        return anonymous;
    }

    @Nullable
    Account named(@Nullable String name) {
        return name == null ? null : byName.get(name);
    }

    /** Returns who may upload to a source: first those whose list names it, and admins last. */
    List<Account> publishersOf(String source) {
        return byName.values().stream()
                .filter(account -> account.rights().mayPublish(source))
                .sorted(Comparator.comparing(
                                (Account account) -> !account.rights().publish().contains(source))
                        .thenComparing(account -> account.rights().admin()))
                .toList();
    }

    /** Returns a hash to spend time on for a name that has none, so that timing does not tell which names exist. */
    @Nullable
    Password decoy() {
        return decoy;
    }

    /** Returns whether an account, perhaps of an earlier config, has kept its password and every right. */
    boolean honours(Account account) {
        Account now = account.isAnonymous() ? anonymous : named(account.rights().user());
        return account.isOfLink()
                || (now != null
                        && Objects.equals(now.password(), account.password())
                        && now.rights().includes(account.rights()));
    }
}
