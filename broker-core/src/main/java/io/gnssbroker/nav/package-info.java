/**
 * Where a receiver is and which satellites it sees, once an epoch and in one form, whether it speaks SBP, UBX or NMEA.
 */
@NullMarked
package io.gnssbroker.nav;

import org.jspecify.annotations.NullMarked;
