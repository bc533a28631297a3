/** The commands that tell what a stream holds and how a running broker is doing. */
@NullMarked
package io.gnssbroker.server.inspect;

import org.jspecify.annotations.NullMarked;
