/**
 * What the frames say. Each protocol's messages are a table among this package's resources; one engine reads fields,
 * builds frames, writes JSON and lists the catalogue from them.
 */
@NullMarked
package io.gnssbroker.message;

import org.jspecify.annotations.NullMarked;
