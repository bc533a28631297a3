/** Serves the dashboard's files from the jar. */
@NullMarked
package io.gnssbroker.server.dashboard;

import org.jspecify.annotations.NullMarked;
