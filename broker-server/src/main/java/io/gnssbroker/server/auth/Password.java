package io.gnssbroker.server.auth;

import io.gnssbroker.server.config.Settings;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A password from the config, plain or hashed. A hashed one remembers a quick digest of the first login that matched,
 * so that only that login pays for the slow hash. Safe for any thread.
 */
final class Password {
    private final @Nullable PasswordHash hash;
    private volatile byte @Nullable [] known;

    private Password(@Nullable PasswordHash hash, byte @Nullable [] known) {
        this.hash = hash;
        this.known = known;
    }

    /** Reads {@code password} or {@code password-hash}. */
    static Optional<Password> read(Settings settings) {
        Optional<String> plain = settings.text("password");
        Optional<PasswordHash> hash = settings.get("password-hash", PasswordHash::parse);
        if (plain.isPresent() && hash.isPresent()) {
            throw settings.error("password", "keep either this or password-hash");
        }
        if (plain.filter(String::isEmpty).isPresent()) {
            throw settings.error("password", "it is empty");
        }
        return plain.map(text -> new Password(null, digest(text))).or(() -> hash.map(slow -> new Password(slow, null)));
    }

    /** Digests are all of one length, so that comparing them tells nothing of a password's. */
    static byte[] digest(String password) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(password.getBytes(StandardCharsets.UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this Java has no SHA-256", e);
        }
    }

    boolean isHashed() {
        return hash != null;
    }

    /** Returns whether this is the digest of the right password, as far as that is known with no slow work. */
    boolean recognises(byte[] digest) {
        return MessageDigest.isEqual(known, digest);
    }

    /** Checks a password against the hash, which is slow. */
    boolean verify(String password) {
        boolean right = hash != null && hash.matches(password);
        if (right) {
            known = digest(password);
        }
        return right;
    }

    boolean saysTheSameAs(Password other) {
        if (hash != null && other.hash != null) {
            return hash.text().equals(other.hash.text());
        }
        return hash == null && other.hash == null && MessageDigest.isEqual(known, other.known);
    }
}
