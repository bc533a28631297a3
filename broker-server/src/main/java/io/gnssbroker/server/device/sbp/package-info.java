/** What a Piksi, a Duro or Starling can be asked in SBP: settings, files and resets, of version 0.15 too. */
@NullMarked
package io.gnssbroker.server.device.sbp;

import org.jspecify.annotations.NullMarked;
