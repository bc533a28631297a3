/**
 * Gives each rover the corrections of one base: whole, fresh and once. An {@code Intake} sorts a source's frames, a
 * {@code Track} picks and converts one base, a {@code Feed} thins and packs that once for all who want it so, and a
 * {@code Rover} chooses among feeds and queues for one client. There are no sockets here, and the clock is passed in.
 */
@NullMarked
package io.gnssbroker.relay;

import org.jspecify.annotations.NullMarked;
