package io.gnssbroker.server.auth;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * What a client offers as its login.
 *
 * @param user null in an NTRIP 1 upload, which has only a password
 */
public record Credentials(@Nullable String user, String password) {
    private static final String BASIC = "Basic ";

    /** Reads an Authorization header. Returns null if there is none, or it is not Basic, or it is blank. */
    public static @Nullable Credentials ofHeader(@Nullable String header) {
        if (header == null || !header.regionMatches(true, 0, BASIC, 0, BASIC.length())) {
            return null;
        }
        String text;
        try {
            text = text(
                    Base64.getDecoder().decode(header.substring(BASIC.length()).strip()));
        } catch (IllegalArgumentException notBase64) {
            return null;
        }
        String[] parts = text.split(":", 2);
        // Many rovers send a lone colon when their login fields are empty.
        return text.isEmpty() || text.equals(":") ? null : new Credentials(parts[0], parts.length > 1 ? parts[1] : "");
    }

    /** Reads bytes as UTF-8 or, where they are not that, as the Latin-1 that older clients send. */
    public static String text(byte[] bytes) {
        String utf8 = new String(bytes, StandardCharsets.UTF_8);
        return utf8.indexOf('\uFFFD') < 0 ? utf8 : new String(bytes, StandardCharsets.ISO_8859_1);
    }

    /** Returns the value of an Authorization header. */
    public String toHeader() {
        String pair = (user == null ? "" : user) + ":" + password;
        return BASIC + Base64.getEncoder().encodeToString(pair.getBytes(StandardCharsets.UTF_8));
    }

    /** Shows neither part, since people type passwords into the field for the name. */
    @Override
    public String toString() {
        return "Credentials";
    }
}
