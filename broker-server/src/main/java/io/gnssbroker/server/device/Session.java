package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.link.Connection;
import io.netty.buffer.Unpooled;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One controller's hold on one connection of a source. One thread at a time sends; any may close it. */
final class Session {
    private static final Logger LOG = LoggerFactory.getLogger(Session.class);

    /** A transfer would otherwise log a line for every 250 bytes. */
    private static final long LOG_PERIOD = TimeUnit.SECONDS.toNanos(10);

    private static final int MAX_LOGGED_NAMES = 512;

    /** The controller's end. */
    interface Listener {
        /** Borrows the frames of one read. It is called on the source's loop. */
        void heard(List<Frame> frames);

        /** Says why the session has ended, unless the controller ended it. Any thread may call it. */
        void lost(String reason);
    }

    final Connection receiver;
    final String who;
    final Listener listener;
    private final Desk desk;
    private final Map<String, Long> logged = new HashMap<>();
    private final AtomicLong framesSent = new AtomicLong();
    private volatile long lastUsed = System.nanoTime();
    private volatile boolean open = true;

    Session(Desk desk, Connection receiver, String who, Listener listener) {
        this.desk = desk;
        this.receiver = receiver;
        this.who = who;
        this.listener = listener;
        LOG.info("{}: {} takes control", receiver.link().name(), who);
    }

    /**
     * Writes borrowed frames between whatever else the receiver is sent, however far behind its line is. The result
     * completes once the line has taken them, or never will.
     */
    CompletableFuture<?> send(List<Frame> frames) {
        if (!open) {
            return CompletableFuture.completedFuture(false);
        }
        lastUsed = System.nanoTime();
        framesSent.addAndGet(frames.size());
        desk.framesSent.add(frames.size());
        frames.forEach(this::log);
        CompletableFuture<Boolean> written = new CompletableFuture<>();
        Parcel parcel = Parcel.of(receiver.link().name(), receiver.channel().alloc(), frames);
        receiver.loop().execute(() -> {
            try {
                receiver.send(parcel);
            } finally {
                parcel.release();
            }
            receiver.channel()
                    .writeAndFlush(Unpooled.EMPTY_BUFFER)
                    .addListener(done -> written.complete(done.isSuccess()));
        });
        return written;
    }

    private void log(Frame frame) {
        String name = Order.nameOf(frame);
        Message write = Conversation.as(Protocol.SBP, "MSG_SETTINGS_WRITE", frame);
        String[] parts =
                write == null ? new String[0] : write.getString("setting").split("\0", -1);
        if (parts.length > 2) {
            // Never the value, which may be a password.
            name += " " + parts[0] + "." + parts[1];
        }
        Long last = logged.get(name);
        if (last == null || lastUsed - last > LOG_PERIOD) {
            if (logged.size() == MAX_LOGGED_NAMES) {
                logged.clear();
            }
            logged.put(name, lastUsed);
            LOG.info("{}: {} sends {}", receiver.link().name(), who, name);
        }
    }

    boolean isOpen() {
        return open;
    }

    long nanosUnused() {
        return System.nanoTime() - lastUsed;
    }

    void close() {
        if (desk.vacate(this)) {
            ended("it is done");
        }
    }

    void lose(String reason) {
        if (desk.vacate(this)) {
            ended(reason);
            listener.lost(reason);
        }
    }

    private void ended(String reason) {
        open = false;
        LOG.info("{}: {} ends control after {} frames: {}", receiver.link().name(), who, framesSent.get(), reason);
    }
}
