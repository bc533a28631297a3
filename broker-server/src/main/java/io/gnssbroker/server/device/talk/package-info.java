/** Requests and replies over a line that loses some of them. Everything here blocks, so none of it is for an event loop. */
@NullMarked
package io.gnssbroker.server.device.talk;

import org.jspecify.annotations.NullMarked;
