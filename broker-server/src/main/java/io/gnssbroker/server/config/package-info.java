/**
 * Reads the YAML file and the flags into settings that know where they were written. There is no list of keys: each
 * part of the broker asks for its own, and whatever nobody asked for is an error.
 */
@NullMarked
package io.gnssbroker.server.config;

import org.jspecify.annotations.NullMarked;
