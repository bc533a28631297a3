/**
 * Sources and outputs, whatever carries them. A {@code Transport} brings channels to its {@code Link}; each becomes a
 * {@code Connection}, to which every {@code Feature} adds its part.
 */
@NullMarked
package io.gnssbroker.server.link;

import org.jspecify.annotations.NullMarked;
