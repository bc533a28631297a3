package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Credentials;
import org.jspecify.annotations.Nullable;

/**
 * What a caster is asked. Its texts are the client's, and untrusted.
 *
 * @param upload whether a base sends it, as {@code SOURCE} or {@code POST}
 * @param mountpoint empty for the sourcetable
 * @param gga the header {@code Ntrip-GGA}
 */
record NtripRequest(
        boolean upload,
        Dialect dialect,
        String mountpoint,
        @Nullable Credentials credentials,
        @Nullable String agent,
        @Nullable String gga,
        boolean chunked) {}
