/** NTRIP 1 and 2 in all four roles. */
@NullMarked
package io.gnssbroker.server.ntrip;

import org.jspecify.annotations.NullMarked;
