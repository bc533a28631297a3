package io.gnssbroker.server.cluster;

import io.gnssbroker.frame.Frames;
import io.gnssbroker.relay.Intake;
import io.gnssbroker.route.Batch;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.net.VirtualChannel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.Base64;

/** One connection of a source on another broker, as a connection of the link with its name here. Owned by its loop. */
final class RemoteStream extends VirtualChannel {
    /** A stream whose reads never start between epochs is joined anyway after this long. */
    private static final long PATIENCE_MILLIS = 2000;

    private long connection;
    private String greeting = "";
    private long sequence;
    private boolean joined;
    private long waitingSince;
    private boolean waiting;

    static RemoteStream attach(Link link, String peer) {
        RemoteStream stream = new RemoteStream();
        Connection made = link.attachRelayed(stream.on(link.loop()), Peer.stream(peer));
        stream.connection = made.id();
        return stream;
    }

    /** Gives the relay, but no subscriber, the station messages that a late rover needs. */
    void greet(Intake intake, String messages) {
        if (isOpen() && !messages.equals(greeting)) {
            greeting = messages;
            intake.accept(new Batch(
                    connection,
                    System.nanoTime(),
                    Instant.now(),
                    Frames.split(Base64.getDecoder().decode(messages))));
        }
    }

    /** Passes a message on, and returns true, if it is new and does not start in an epoch whose head was missed. */
    boolean accept(Stamp stamp, byte[] frames, long now) {
        if (stamp.sequence() <= sequence) {
            return false;
        }
        joined &= stamp.sequence() == sequence + 1;
        sequence = stamp.sequence();
        if (!joined && !waiting) {
            waitingSince = now;
        }
        joined |= stamp.whole() || now - waitingSince > PATIENCE_MILLIS;
        waiting = !joined;
        if (joined) {
            received(Unpooled.wrappedBuffer(frames));
        }
        return joined;
    }

    @Override
    protected boolean transmit(ByteBuf bytes) {
        return true;
    }
}
