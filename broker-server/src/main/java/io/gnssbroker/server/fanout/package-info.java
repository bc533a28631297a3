/**
 * Publishes each source's frames on their topics. Clients that want the same thing form a group, for which each read
 * is packed once; every member is then sent that one buffer.
 */
@NullMarked
package io.gnssbroker.server.fanout;

import org.jspecify.annotations.NullMarked;
