/** The daemon: {@code Broker} wires the features together and applies configs to them. */
@NullMarked
package io.gnssbroker.server;

import org.jspecify.annotations.NullMarked;
