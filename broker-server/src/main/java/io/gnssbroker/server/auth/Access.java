package io.gnssbroker.server.auth;

import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.netty.channel.Channel;
import java.util.concurrent.atomic.AtomicInteger;

/** Admits the clients of every listener. Safe for any thread. */
public final class Access implements Feature {
    private static final int MAX_CONNECTIONS = 100_000;

    private final AtomicInteger connections = new AtomicInteger();

    public Access(Hub hub) {}

    /** Counts a client until its channel closes, and returns whether there is room for it. */
    public boolean admit(Channel client) {
        boolean room = connections.incrementAndGet() <= MAX_CONNECTIONS;
        client.closeFuture().addListener(done -> connections.decrementAndGet());
        return room;
    }
}
