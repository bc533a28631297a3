package io.gnssbroker.server.link;

import io.gnssbroker.route.Parcel;
import io.netty.channel.Channel;

/** How frames are put on one kind of channel. */
public interface Wire {
    /** Frames end to end. */
    Wire STREAM = (channel, parcel) -> channel.write(parcel.content().retainedDuplicate(), channel.voidPromise());

    /** Writes a borrowed parcel, without flushing. */
    void write(Channel channel, Parcel parcel);
}
