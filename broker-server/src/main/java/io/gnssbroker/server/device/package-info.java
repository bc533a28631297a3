/**
 * Controls receivers. Whoever sends one commands holds its one {@code Session}: a console on an output with
 * {@code control}, a request to the API, or the command line. What is sent when a link opens is here too.
 */
@NullMarked
package io.gnssbroker.server.device;

import org.jspecify.annotations.NullMarked;
