package io.gnssbroker.server.link;

import io.gnssbroker.route.Batch;
import io.gnssbroker.route.Parcel;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.net.Shortcut;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.EventLoop;
import io.netty.channel.unix.Socket;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import io.netty.util.concurrent.ScheduledFuture;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One open channel of a link. Apart from its constants and {@link #close}, it belongs to its {@link #loop()}. */
public final class Connection {
    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    /** Longer than a phone spends in a tunnel, and than {@code TCP_USER_TIMEOUT}, which only epoll has. */
    private static final long STALL_SECONDS = 180;

    private static final long FLUSH_MILLIS = 2000;

    /** Something that sends to a connection. */
    public interface Subscription {
        /** Returns whether frames of this source may be sent. */
        boolean wants(String source);

        /** Returns whether frames are waiting here for the connection to take them. */
        default boolean isBehind() {
            return false;
        }

        /** Adds to the connection's entry in the list of clients. */
        void describe(Map<String, @Nullable Object> entry);
    }

    private final Link link;
    private final Channel channel;
    private final Peer peer;
    private final @Nullable String onlySource;
    private final Traffic traffic;
    private final Wire.@Nullable Shared sharedWire;

    private final @Nullable ChannelOutboundBuffer queue;
    private final long id;
    private final Instant since = Instant.now();
    private final Promise<@Nullable Void> ended;
    private final List<Runnable> closeListeners = new ArrayList<>(4);
    private final List<Subscription> subscriptions = new ArrayList<>(1);
    private final Reception reception;
    private @Nullable Socket socket;

    /** What {@link #write} has borrowed, and {@link #flush} will hand to the socket. */
    private @Nullable ByteBuf held;

    private long bytesSent;
    private long bytesDropped;
    private long framesDropped;
    private volatile @Nullable String closeReason;

    Connection(Link link, Channel channel, Peer peer, @Nullable String onlySource) {
        this.onlySource = onlySource;
        this.link = link;
        this.channel = channel;
        this.peer = peer;
        traffic = link.traffic();
        sharedWire = peer.wire() instanceof Wire.Shared shared ? shared : null;
        socket = Shortcut.socketOf(channel);
        queue = channel.unsafe().outboundBuffer();
        id = link.hub().nextConnectionId();
        ended = channel.eventLoop().newPromise();
        reception = new Reception(this);
    }

    void install() {
        if (channel.isOpen()) {
            channel.pipeline().addLast(reception);
            if (socket == null) {
                // A handshake may leave a handler behind for a moment.
                loop().schedule(() -> socket = Shortcut.socketOf(channel), 1, TimeUnit.SECONDS);
            }
        } else {
            loop().execute(this::ended);
        }
    }

    public Link link() {
        return link;
    }

    public Channel channel() {
        return channel;
    }

    public Peer peer() {
        return peer;
    }

    /** Returns those of its link's filters that apply to this connection, which may have asked for one source. */
    public List<TopicFilter> narrow(Collection<TopicFilter> filters) {
        return onlySource == null ? List.copyOf(filters) : narrow(filters, onlySource);
    }

    /** Returns the filters that match anything of a source, each changed to match nothing else. */
    public static List<TopicFilter> narrow(Collection<TopicFilter> filters, String source) {
        return filters.stream()
                .filter(each ->
                        each.source().equals(TopicFilter.ANY) || each.source().equals(source))
                .map(each ->
                        TopicFilter.parse(String.join("/", source, each.protocol(), each.sender(), each.message())))
                .toList();
    }

    /** Returns a number that no other connection of this broker has had. Later ones have higher numbers. */
    public long id() {
        return id;
    }

    public EventLoop loop() {
        return channel.eventLoop();
    }

    /** Adds a listener for the frames that arrive, which it only borrows. With none, input is thrown away unread. */
    public void onFrames(Consumer<Batch> listener) {
        reception.listen(listener);
    }

    /** Adds a task to run once the channel has closed and its last frames have been passed on. */
    public void onClose(Runnable task) {
        closeListeners.add(task);
    }

    public void subscribed(Subscription subscription) {
        subscriptions.add(subscription);
    }

    /** Returns the first subscription of a kind. */
    public <T extends Subscription> Optional<T> subscription(Class<T> type) {
        return subscriptions.stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    public long bytesSent() {
        return bytesSent;
    }

    public long bytesDropped() {
        return bytesDropped;
    }

    public boolean wants(String source) {
        return subscriptions.stream().anyMatch(subscription -> subscription.wants(source));
    }

    /** Returns whether anything meant for this connection is still in the broker. */
    public boolean isBehind() {
        return backlog() > 0 || subscriptions.stream().anyMatch(Subscription::isBehind);
    }

    /** Writes and flushes whole frames, however far behind the peer is. The parcel is borrowed. */
    public void send(Parcel parcel) {
        write(parcel);
        flush();
    }

    /** Like {@link #send}, but the parcel stays borrowed until {@link #flush}, which must come before any other task. */
    public void write(Parcel parcel) {
        flush();
        int size = parcel.content().writerIndex();
        bytesSent += size;
        traffic.bytesSent.add(size);
        traffic.framesSent.add(parcel.frameCount());
        // The shortcut asks isOpen again, but asking now has the socket in the cache by then.
        if (socket != null && socket.isOpen() && sharedWire != null && backlog() == 0) {
            held = sharedWire.bytesOf(parcel);
        } else {
            peer.wire().write(channel, parcel);
            channel.flush();
        }
    }

    /** Sends what {@link #write} has held back. */
    public void flush() {
        ByteBuf bytes = held;
        if (bytes == null || socket == null) {
            return;
        }
        held = null;
        int taken = Shortcut.send(socket, bytes);
        if (taken < bytes.writerIndex()) {
            channel.writeAndFlush(bytes.retainedSlice(taken, bytes.writerIndex() - taken), channel.voidPromise());
        }
    }

    /** Like {@link #send}, but past {@code maxBacklog} bytes the frames are dropped or the peer is closed. */
    public void sendWithin(long maxBacklog, Parcel parcel) {
        writeWithin(maxBacklog, parcel);
        flush();
    }

    /** Is to {@link #sendWithin} what {@link #write} is to {@link #send}. */
    public void writeWithin(long maxBacklog, Parcel parcel) {
        long backlog = backlog();
        if (backlog == 0 || backlog + parcel.content().writerIndex() <= maxBacklog) {
            write(parcel);
            return;
        }
        bytesDropped += parcel.content().writerIndex();
        framesDropped += parcel.frameCount();
        traffic.dropped(parcel.frameCount());
        if (!peer.lossy() && closeReason == null) {
            LOG.warn(
                    "{}: closing {}, which is too slow: it is more than {} bytes behind",
                    link.name(),
                    peer.name(),
                    maxBacklog);
            traffic.slowClientsClosed.increment();
            close("it fell too far behind");
        }
    }

    /** Returns the bytes written that the kernel or the port has not taken yet. */
    public long backlog() {
        return queue == null ? 0 : queue.totalPendingWriteBytes();
    }

    /** Runs a task once there is no backlog. If the peer takes nothing for minutes it is closed instead. */
    public void whenIdle(Runnable task) {
        ScheduledFuture<?> deadline = loop().schedule(
                        () -> close("it took nothing for " + STALL_SECONDS + " s"), STALL_SECONDS, TimeUnit.SECONDS);
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(done -> {
            deadline.cancel(false);
            if (done.isSuccess()) {
                // Not at once: the write that is being reported still counts as backlog.
                loop().execute(task);
            }
        });
    }

    /** Returns how long ago the last valid frame came or, with none yet, the connection was made. */
    public long nanosSinceFrame() {
        return reception.nanosSinceFrame();
    }

    public boolean hasDeliveredFrames() {
        return reception.hasDeliveredFrames();
    }

    /** Returns why it was closed, or null if that was the peer's doing or it is still open. */
    public @Nullable String closeReason() {
        return closeReason;
    }

    /** Closes at once. Any thread may call it. */
    public void close(String reason) {
        if (closeReason == null) {
            closeReason = reason;
        }
        // From the head of the pipeline, since handlers would first try to say goodbye to a peer that is not reading.
        loop().execute(() -> channel.unsafe().close(channel.voidPromise()));
    }

    /** Returns this connection's entry in the list of clients. */
    public Map<String, @Nullable Object> describe() {
        Map<String, @Nullable Object> entry = new LinkedHashMap<>();
        entry.put("id", id);
        entry.put("link", link.name());
        entry.put("role", link.isSource() ? "source" : "output");
        entry.put("peer", peer.name());
        entry.put("user", peer.rights().user());
        entry.put("agent", peer.agent());
        entry.put("since", since.toString());
        entry.put("bytes_sent", bytesSent);
        entry.put("frames_dropped", framesDropped);
        entry.put("backlog_bytes", backlog());
        subscriptions.forEach(subscription -> subscription.describe(entry));
        return entry;
    }

    /** Closes once the backlog has gone, or after a short wait. Any thread may call it. */
    Future<?> finish() {
        loop().execute(() -> {
            ScheduledFuture<?> deadline =
                    loop().schedule(() -> close("the link has stopped"), FLUSH_MILLIS, TimeUnit.MILLISECONDS);
            ended.addListener(done -> deadline.cancel(false));
            channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
        });
        return ended;
    }

    void ended() {
        if (ended.isDone()) {
            return;
        }
        LOG.debug("{}: {} has gone: {}", link.name(), peer.name(), closeReason != null ? closeReason : "it hung up");
        try {
            closeListeners.forEach(Runnable::run);
        } finally {
            ended.setSuccess(null);
        }
    }
}
