/** The log: one line an event, on stderr. */
@NullMarked
package io.gnssbroker.server.log;

import org.jspecify.annotations.NullMarked;
