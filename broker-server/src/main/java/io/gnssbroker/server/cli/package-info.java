/** The command line, and the commands that run or check a whole broker. */
@NullMarked
package io.gnssbroker.server.cli;

import org.jspecify.annotations.NullMarked;
