package io.gnssbroker.server.link;

import java.io.IOException;

/** A checked piece of config, waiting to take effect. It is applied off the event loops, and may block. */
public interface Change {
    void apply() throws IOException;
}
