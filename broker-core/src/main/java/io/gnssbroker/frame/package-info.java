/**
 * Cuts a byte stream into checksum-valid frames, and wraps payloads into frames. It knows each protocol's header and
 * checksum, and nothing of the payloads.
 */
@NullMarked
package io.gnssbroker.frame;

import org.jspecify.annotations.NullMarked;
