/** TLS from PEM files: the broker's own certificate, renewed while it runs, and trust in the servers it dials. */
@NullMarked
package io.gnssbroker.server.tls;

import org.jspecify.annotations.NullMarked;
