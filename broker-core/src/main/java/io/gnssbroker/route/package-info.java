/** Topics, the filters that select them, and the units in which frames travel from a source to its clients. */
@NullMarked
package io.gnssbroker.route;

import org.jspecify.annotations.NullMarked;
