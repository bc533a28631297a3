/** The HTTP port, to which other features add their routes. */
@NullMarked
package io.gnssbroker.server.http;

import org.jspecify.annotations.NullMarked;
