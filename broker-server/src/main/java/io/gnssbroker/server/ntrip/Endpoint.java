package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.config.Address;
import io.gnssbroker.server.link.Link;

/** What an NTRIP link's URL says. */
record Endpoint(Address address, boolean secure, String mountpoint) {
    /** As a listener's mountpoint: every source under its own name. */
    static final String EVERY = "*";

    private static final int PORT = 2101;
    private static final int TLS_PORT = 443;

    static Endpoint of(Link link) {
        String scheme = link.config().url().scheme();
        boolean secure = scheme.startsWith("ntrips");
        boolean listens = scheme.endsWith("-listen");
        Address address = link.config().address(secure ? TLS_PORT : PORT);
        String mountpoint = link.config().url().afterAddress();
        // Other casters are less strict about names than the standard is.
        if (!(listens ? mountpoint.matches("[A-Za-z0-9._-]{1,100}|\\*") : mountpoint.matches("[!-~&&[^*]]{1,256}"))) {
            throw link.settings()
                    .error(
                            "url",
                            "expected " + scheme + "://HOST:PORT/MOUNTPOINT, with up to 100 letters, digits, dots,"
                                    + " dashes and underscores" + (listens ? ", or * for every source" : ""));
        }
        if (address.port() == 0 && !listens) {
            throw link.settings().error("url", "port 0 cannot be dialled");
        }
        return new Endpoint(address, secure, mountpoint);
    }

    boolean isEvery() {
        return mountpoint.equals(EVERY);
    }
}
