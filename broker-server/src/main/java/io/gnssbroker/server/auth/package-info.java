/** Who may connect, and what they may do. */
@NullMarked
package io.gnssbroker.server.auth;

import org.jspecify.annotations.NullMarked;
