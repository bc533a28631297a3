package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.fanout.Fanout;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Rights;
import java.util.List;
import java.util.function.Predicate;

/**
 * A client that speaks to a receiver in frames of its own. It belongs to the client's loop, apart from {@link #heard}.
 * No frame is dropped in either direction: a client that is quicker than the receiver's line is made to wait.
 */
final class Controller {
    private static final int PAUSE_BYTES = 16 * 1024;

    /** For peers that cannot be paused, as over UDP. */
    private static final int MAX_WAITING_BYTES = 1024 * 1024;

    private final Connection client;
    private final String source;
    private final Predicate<Frame> wanted;
    private int waitingBytes;

    /** The client is sent those of the receiver's frames that are {@code wanted}. */
    Controller(Connection client, String source, Predicate<Frame> wanted) {
        this.client = client;
        this.source = source;
        this.wanted = wanted;
    }

    /** Returns a client's name for the log. */
    static String who(Rights rights, String address, String through) {
        return (rights.user() == null ? "" : rights.user() + " at ") + address + " through " + through;
    }

    /** Sends the client's frames, which are borrowed. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing in the chain can fail.
    void forward(Session session, List<Frame> frames) {
        int size = frames.stream().mapToInt(Frame::length).sum();
        if (waitingBytes > MAX_WAITING_BYTES) {
            client.close("it sends faster than the receiver's line can take");
            return;
        }
        pace(size);
        session.send(frames).thenRunAsync(() -> pace(-size), client.loop());
    }

    private void pace(int change) {
        boolean wasPaused = waitingBytes > PAUSE_BYTES;
        waitingBytes += change;
        if (wasPaused || waitingBytes > PAUSE_BYTES) {
            client.channel().config().setAutoRead(waitingBytes <= PAUSE_BYTES);
        }
    }

    /** Borrows the frames of one read, on the source's loop. */
    void heard(List<Frame> frames) {
        List<Frame> replies = frames.stream().filter(wanted).toList();
        if (replies.isEmpty() || client.loop().isShuttingDown()) {
            return;
        }
        Parcel parcel = Parcel.of(source, client.channel().alloc(), replies);
        // The way that the fan-out takes to a client, so that neither overtakes the other.
        if (client.loop().inEventLoop()) {
            deliver(parcel);
        } else {
            client.loop().execute(() -> deliver(parcel));
        }
    }

    private void deliver(Parcel parcel) {
        try {
            client.sendWithin(Fanout.DEFAULT_MAX_BACKLOG, parcel);
        } finally {
            parcel.release();
        }
    }
}
