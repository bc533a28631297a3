/** Conversion between SBP, RTCM 3 and UBX, as link keys and as a command. */
@NullMarked
package io.gnssbroker.server.convert;

import org.jspecify.annotations.NullMarked;
