package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Question;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends a source's {@code init} messages down each connection that it gets. Owned by that source's loop. */
final class Init implements Attachment {
    static final String FINDING = "init-failed";

    private static final Logger LOG = LoggerFactory.getLogger(Init.class);
    private static final int TRIES = 3;

    private final List<Order> orders;

    Init(List<Order> orders) {
        this.orders = orders;
    }

    @Override
    public void connected(Connection connection) {
        Run run = new Run(connection);
        connection.onFrames(batch -> run.hear(batch.frames()));
        connection.onClose(run::stopWaiting);
        run.sendFrom(0);
    }

    /** Each message waits for the verdict on the one before, since a verdict names no more than a type. */
    private final class Run {
        private final Connection connection;
        private final List<String> failures = new ArrayList<>();
        private int position;
        private int tries;
        private Question.@Nullable Reply<?> awaited;
        private @Nullable ScheduledFuture<?> timer;

        /** Whether a message went unanswered by a receiver that had not yet said anything, and may have been off. */
        private boolean tooEarly;

        Run(Connection connection) {
            this.connection = connection;
        }

        void sendFrom(int first) {
            stopWaiting();
            for (position = first; position < orders.size(); position++) {
                tries = 0;
                awaited = connection.link().framing().isRaw()
                        ? null
                        : orders.get(position).confirmation();
                send();
                if (awaited != null) {
                    return;
                }
            }
            if (failures.isEmpty()) {
                LOG.info(
                        "{}: sent {} init messages to {}",
                        connection.link().name(),
                        position,
                        connection.peer().name());
                connection.link().findings().clear(FINDING);
            } else {
                connection
                        .link()
                        .findings()
                        .raise(
                                FINDING,
                                "The receiver may not be set up: " + String.join("; ", failures)
                                        + ". Try each with 'gnss-broker device ... send'.");
            }
        }

        private void send() {
            write(connection, orders.get(position).frames());
            if (awaited != null) {
                timer = connection
                        .loop()
                        .schedule(this::unanswered, Conversation.DEFAULT_RETRY.toNanos(), TimeUnit.NANOSECONDS);
            }
        }

        private void unanswered() {
            if (++tries < TRIES) {
                send();
            } else {
                tooEarly |= !connection.hasDeliveredFrames();
                failures.add("no answer to " + orders.get(position).name());
                sendFrom(position + 1);
            }
        }

        void hear(List<Frame> frames) {
            if (tooEarly) {
                tooEarly = false;
                failures.clear();
                sendFrom(0);
                return;
            }
            try {
                for (int i = 0; awaited != null && i < frames.size(); i++) {
                    if (awaited.read(frames.get(i)) != null) {
                        // The rest of this read was sent before the next message, and cannot answer it.
                        sendFrom(position + 1);
                        return;
                    }
                }
            } catch (DeviceException refused) {
                failures.add(refused.getMessage());
                sendFrom(position + 1);
            }
        }

        void stopWaiting() {
            awaited = null;
            if (timer != null) {
                timer.cancel(false);
            }
        }
    }

    /** Writes borrowed frames. Call it on the connection's loop. */
    static void write(Connection connection, List<Frame> frames) {
        Parcel parcel = Parcel.of(connection.link().name(), connection.channel().alloc(), frames);
        try {
            connection.send(parcel);
        } finally {
            parcel.release();
        }
    }
}
