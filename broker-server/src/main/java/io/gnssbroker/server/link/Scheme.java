package io.gnssbroker.server.link;

/** A kind of link. */
public interface Scheme {
    /** Reads the link's URL and this scheme's keys, and touches no port or device. */
    Transport create(Link link);
}
