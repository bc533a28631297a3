/** Controls receivers: commands, pass-through, and what is sent when a link opens. */
@NullMarked
package io.gnssbroker.server.device;

import org.jspecify.annotations.NullMarked;
