/** The HTTP port: its routes, its guard against other sites, and logins for browsers. */
@NullMarked
package io.gnssbroker.server.http;

import org.jspecify.annotations.NullMarked;
