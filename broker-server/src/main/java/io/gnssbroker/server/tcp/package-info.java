/** The {@code tcp} and {@code tcp-listen} links. */
@NullMarked
package io.gnssbroker.server.tcp;

import org.jspecify.annotations.NullMarked;
