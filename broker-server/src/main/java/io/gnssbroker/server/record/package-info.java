/** The {@code file} link: recording and replay. */
@NullMarked
package io.gnssbroker.server.record;

import org.jspecify.annotations.NullMarked;
