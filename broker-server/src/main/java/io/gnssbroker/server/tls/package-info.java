/** TLS for listeners and for links that dial. */
@NullMarked
package io.gnssbroker.server.tls;

import org.jspecify.annotations.NullMarked;
