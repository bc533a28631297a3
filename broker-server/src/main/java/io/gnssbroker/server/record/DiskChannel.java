package io.gnssbroker.server.record;

import io.gnssbroker.server.net.VirtualChannel;
import io.netty.buffer.ByteBuf;

/** Stands for the disk in a link's pipeline. The disk's own thread does the work, so nothing is written here. */
final class DiskChannel extends VirtualChannel {
    /** Passes on bytes of a replay, and releases them. Call it on the channel's loop. */
    void play(ByteBuf bytes) {
        received(bytes);
    }

    @Override
    protected boolean transmit(ByteBuf bytes) {
        return true;
    }
}
