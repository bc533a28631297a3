/** What the commands that talk to a running broker share. */
@NullMarked
package io.gnssbroker.server.remote;

import org.jspecify.annotations.NullMarked;
