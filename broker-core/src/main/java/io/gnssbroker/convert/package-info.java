/**
 * Turns one base's corrections into another protocol. Readers bring SBP, RTCM 3 and UBX into one model of epochs and
 * ephemerides, and writers take it to SBP or MSM. Start at {@link io.gnssbroker.convert.Converter}.
 */
@NullMarked
package io.gnssbroker.convert;

import org.jspecify.annotations.NullMarked;
