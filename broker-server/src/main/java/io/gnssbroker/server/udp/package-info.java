/** The {@code udp} and {@code udp-listen} links. Each peer of a socket is a connection of its own. */
@NullMarked
package io.gnssbroker.server.udp;

import org.jspecify.annotations.NullMarked;
