/** What a running broker tells of itself: health, status, clients, topics and metrics. */
@NullMarked
package io.gnssbroker.server.status;

import org.jspecify.annotations.NullMarked;
