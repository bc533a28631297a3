package io.gnssbroker.server.stream;

import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.link.Wire;
import io.netty.buffer.ByteBuf;
import java.util.function.Function;

/**
 * A server's WebSocket messages are not masked, so they are the same bytes for every client. They are encoded once per
 * parcel here, and pass Netty's per-client encoder untouched.
 */
enum WebSocketWire implements Wire.Shared, Function<Parcel, ByteBuf> {
    /** One message for the whole parcel. */
    BINARY {
        @Override
        public ByteBuf apply(Parcel parcel) {
            return message(
                    allocate(parcel, 1),
                    FINAL | 2,
                    parcel.content(),
                    0,
                    parcel.content().writerIndex());
        }
    },

    /** One message for each line, less its line end. */
    TEXT {
        @Override
        public ByteBuf apply(Parcel parcel) {
            ByteBuf out = allocate(parcel, parcel.frameCount());
            for (int i = 0; i < parcel.frameCount(); i++) {
                message(out, FINAL | 1, parcel.content(), parcel.start(i), parcel.end(i) - parcel.start(i) - 1);
            }
            return out;
        }
    };

    private static final int FINAL = 0x80;
    private static final int MAX_HEADER = 10;

    @Override
    public ByteBuf bytesOf(Parcel parcel) {
        return parcel.encoded(this);
    }

    private static ByteBuf allocate(Parcel parcel, int messages) {
        return parcel.content().alloc().ioBuffer(parcel.content().writerIndex() + messages * MAX_HEADER);
    }

    private static ByteBuf message(ByteBuf out, int first, ByteBuf content, int from, int length) {
        out.writeByte(first);
        if (length < 126) {
            out.writeByte(length);
        } else if (length <= 0xFFFF) {
            out.writeByte(126).writeShort(length);
        } else {
            out.writeByte(127).writeLong(length);
        }
        return out.writeBytes(content, from, length);
    }
}
