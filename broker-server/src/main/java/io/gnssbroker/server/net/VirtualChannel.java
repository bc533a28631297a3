package io.gnssbroker.server.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.AbstractChannel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelMetadata;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelConfig;
import io.netty.channel.EventLoop;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A stream of bytes that is not a TCP socket, made to look like one so that every link has the same pipeline: a
 * serial port, one peer of a UDP socket, a simulator. It is connected from the start. Its methods run on its loop.
 */
public abstract class VirtualChannel extends AbstractChannel {
    private static final ChannelMetadata METADATA = new ChannelMetadata(false);

    private final ChannelConfig config = new DefaultChannelConfig(this);
    private volatile boolean open = true;

    /** Whether the oldest flushed buffer has been handed over and not yet reported as written. */
    private boolean writing;

    protected VirtualChannel() {
        super(null);
    }

    /**
     * Sends bytes, which are only borrowed for this call. Returns true if that is done; otherwise nothing more is
     * sent until {@link #written()} is called.
     */
    protected abstract boolean transmit(ByteBuf bytes);

    /** Gives up whatever the channel holds. It must not block. */
    protected void closed() {}

    /** Called when the pipeline is ready for more: at the start, and after each read unless it has paused reading. */
    protected void readable() {}

    /** Registers this channel, with reading paused as for a dialled socket. Call it on that loop. */
    public final VirtualChannel on(EventLoop loop) {
        config.setAutoRead(false);
        loop.register(this);
        return this;
    }

    /** Passes on bytes that have arrived, and takes care of their release. */
    protected final void received(ByteBuf bytes) {
        if (open) {
            pipeline().fireChannelRead(bytes).fireChannelReadComplete();
        } else {
            bytes.release();
        }
    }

    /** Reports that the bytes for which {@link #transmit} returned false have gone. */
    protected final void written() {
        ChannelOutboundBuffer queue = unsafe().outboundBuffer();
        if (queue != null) {
            queue.remove();
            writing = false;
            unsafe().flush();
        }
    }

    @Override
    protected final void doWrite(ChannelOutboundBuffer queue) {
        while (!writing && queue.current() instanceof ByteBuf bytes) {
            writing = bytes.isReadable() && !transmit(bytes);
            if (!writing) {
                queue.remove();
            }
        }
    }

    @Override
    protected final void doBeginRead() {
        readable();
    }

    @Override
    protected final void doClose() {
        open = false;
        closed();
    }

    @Override
    protected final void doDisconnect() {
        doClose();
    }

    @Override
    protected final void doBind(SocketAddress address) {
        throw new UnsupportedOperationException();
    }

    @Override
    protected final AbstractUnsafe newUnsafe() {
        return new AbstractUnsafe() {
            @Override
            public void connect(SocketAddress remote, SocketAddress local, ChannelPromise promise) {
                promise.setFailure(new UnsupportedOperationException());
            }
        };
    }

    @Override
    protected final boolean isCompatible(EventLoop loop) {
        return true;
    }

    @Override
    protected @Nullable SocketAddress localAddress0() {
        return null;
    }

    @Override
    protected @Nullable SocketAddress remoteAddress0() {
        return null;
    }

    @Override
    public final ChannelConfig config() {
        return config;
    }

    @Override
    public final boolean isOpen() {
        return open;
    }

    @Override
    public final boolean isActive() {
        return open;
    }

    @Override
    public final ChannelMetadata metadata() {
        return METADATA;
    }
}
