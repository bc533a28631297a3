/** The commands {@code decode} and {@code encode}, and the reading of a recording from a file or standard input. */
@NullMarked
package io.gnssbroker.server.decode;

import org.jspecify.annotations.NullMarked;
