package io.gnssbroker.server.link;

import io.gnssbroker.route.Parcel;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;

/** How frames are put on one kind of channel. */
public interface Wire {
    /** Frames end to end. */
    Shared STREAM = Parcel::content;

    /** Writes a borrowed parcel, without flushing. */
    void write(Channel channel, Parcel parcel);

    /** A wire on which a parcel is the same bytes for every client. */
    interface Shared extends Wire {
        /** Returns those bytes, from index 0. They belong to the parcel. */
        ByteBuf bytesOf(Parcel parcel);

        @Override
        default void write(Channel channel, Parcel parcel) {
            channel.write(bytesOf(parcel).retainedDuplicate(), channel.voidPromise());
        }
    }
}
