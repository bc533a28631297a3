package io.gnssbroker.server.link;

/** The transport of a link whose channels another listener accepts, such as the HTTP port or a caster. */
public class Guests implements Transport {
    @Override
    public void start() {}

    @Override
    public void stop() {}

    @Override
    public boolean listens() {
        return true;
    }
}
