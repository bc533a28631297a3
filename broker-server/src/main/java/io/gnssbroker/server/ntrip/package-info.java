/**
 * NTRIP 1 and 2 in four roles: a caster for rovers, a caster for bases, a client and a server. The handshakes are
 * parsed here, since HTTP decoders reject {@code SOURCE}, {@code ICY} and much of what real devices send.
 */
@NullMarked
package io.gnssbroker.server.ntrip;

import org.jspecify.annotations.NullMarked;
