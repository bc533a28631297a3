/** Event loops, sockets and their options, and the base for channels that have no socket of their own. */
@NullMarked
package io.gnssbroker.server.net;

import org.jspecify.annotations.NullMarked;
