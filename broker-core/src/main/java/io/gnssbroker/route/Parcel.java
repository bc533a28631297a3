package io.gnssbroker.route;

import io.gnssbroker.frame.Frame;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.AbstractReferenceCounted;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Whole frames packed into one buffer, which any number of clients on any threads share. Nothing in it changes.
 *
 * <p>Clients are given parcels and not slices of read buffers, because a few small frames queued for a stalled client
 * would otherwise keep many large buffers alive.
 */
public final class Parcel extends AbstractReferenceCounted {
    private final String source;
    private final ByteBuf content;
    private final int[] ends;
    private volatile @Nullable Encoded encoded;

    private record Encoded(
            Object encoder, ByteBuf bytes, @Nullable Encoded next) {}

    /**
     * Takes over one reference to {@code content}.
     *
     * @param content the frames, from index 0
     * @param ends for each frame, the index after its last byte
     */
    public Parcel(String source, ByteBuf content, int[] ends) {
        this.source = source;
        this.content = content;
        this.ends = ends;
    }

    /** Packs a copy of the frames, which are not released. */
    public static Parcel of(String source, ByteBufAllocator allocator, List<Frame> frames) {
        int[] ends = new int[frames.size()];
        int size = 0;
        for (int i = 0; i < ends.length; i++) {
            size += frames.get(i).length();
            ends[i] = size;
        }
        ByteBuf content = allocator.ioBuffer(size);
        for (Frame frame : frames) {
            frame.writeTo(content);
        }
        return new Parcel(source, content, ends);
    }

    /** Returns the name of the source that the frames came from. */
    public String source() {
        return source;
    }

    /** Returns the shared bytes. Read them by index, or write a retained duplicate. */
    public ByteBuf content() {
        return content;
    }

    public int frameCount() {
        return ends.length;
    }

    /** Returns the index of a frame's first byte. */
    public int start(int frame) {
        return frame == 0 ? 0 : ends[frame - 1];
    }

    /** Returns the index after a frame's last byte. */
    public int end(int frame) {
        return ends[frame];
    }

    /** Returns what {@code encoder} makes of this parcel. It runs once, and its result is released with the parcel. */
    public ByteBuf encoded(Function<Parcel, ByteBuf> encoder) {
        ByteBuf bytes = find(encoder);
        return bytes != null ? bytes : encode(encoder);
    }

    private synchronized ByteBuf encode(Function<Parcel, ByteBuf> encoder) {
        ByteBuf bytes = find(encoder);
        if (bytes == null) {
            bytes = encoder.apply(this);
            encoded = new Encoded(encoder, bytes, encoded);
        }
        return bytes;
    }

    private @Nullable ByteBuf find(Object encoder) {
        for (Encoded each = encoded; each != null; each = each.next) {
            if (each.encoder == encoder) {
                return each.bytes;
            }
        }
        return null;
    }

    @Override
    public Parcel retain() {
        super.retain();
        return this;
    }

    @Override
    public Parcel touch(Object hint) {
        content.touch(hint);
        return this;
    }

    @Override
    protected void deallocate() {
        content.release();
        for (Encoded each = encoded; each != null; each = each.next) {
            each.bytes.release();
        }
    }
}
