/** The WebSocket route {@code /stream}. */
@NullMarked
package io.gnssbroker.server.stream;

import org.jspecify.annotations.NullMarked;
