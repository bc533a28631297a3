/** What a u-blox receiver can be asked in UBX and NMEA: polls, configuration, base modes and aiding. */
@NullMarked
package io.gnssbroker.server.device.ubx;

import org.jspecify.annotations.NullMarked;
