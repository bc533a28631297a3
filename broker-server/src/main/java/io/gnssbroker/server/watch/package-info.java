/** Watches the streams, and says in plain words what would keep a rover from fixing. */
@NullMarked
package io.gnssbroker.server.watch;

import org.jspecify.annotations.NullMarked;
