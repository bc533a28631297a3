/** The {@code serial} link. jSerialComm blocks, so each open port has a reading and a writing thread. */
@NullMarked
package io.gnssbroker.server.serial;

import org.jspecify.annotations.NullMarked;
