/** Simulated SBP receivers, for the demo and for trying a config with no hardware. */
@NullMarked
package io.gnssbroker.server.sim;

import org.jspecify.annotations.NullMarked;
