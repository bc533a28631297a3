/** Positions on the WGS 84 ellipsoid. */
@NullMarked
package io.gnssbroker.geo;

import org.jspecify.annotations.NullMarked;
