/** Connects links to the relay: every source feeds it, and each connection with {@code corrections} is a rover. */
@NullMarked
package io.gnssbroker.server.corrections;

import org.jspecify.annotations.NullMarked;
