/** The {@code device} command, over a link of its own or through a running broker. */
@NullMarked
package io.gnssbroker.server.device.cli;

import org.jspecify.annotations.NullMarked;
