package io.gnssbroker.frame;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * Finds the frames of one stream, in any mix of protocols. Only checksums are trusted: the leftmost valid frame wins,
 * and after a failure the search resumes at the next byte. The result does not depend on how the stream is cut into
 * reads, and the time taken is linear in its length.
 *
 * <p>Frames are slices of the buffers fed in. Bytes are copied only when a read ends inside a frame. A framer belongs
 * to one thread; in a Netty pipeline use {@link FrameDecoder}.
 */
public final class Framer implements AutoCloseable {
    /** How far a look-ahead goes back over old bytes: far enough for any frame but an NE one to have completed. */
    private static final int LOOK_BACK = UbxSyntax.MAX_PAYLOAD + 8;

    private static final int MIN_HELD_CAPACITY = 512;

    /** Each frame holds a reference to its buffer. Taking them one by one would cost as much as a small frame's CRC. */
    private static final int REFERENCES_AT_ONCE = 64;

    private final Framing framing;
    private final Scan scan;

    /** The undecided tail of the stream. Only ever appended to, since frames may be slices of its earlier part. */
    private ByteBuf held = Unpooled.EMPTY_BUFFER;

    /** The stream offset of the first undecided byte. */
    private long position;

    private long lookedUntil;
    private boolean sbpFrames;
    private boolean otherFrames;
    private long skippedBytes;
    private long checksumFailures;

    /** Makes a framer for every protocol. */
    public Framer() {
        this(Framing.ALL);
    }

    public Framer(Framing framing) {
        this.framing = framing;
        this.scan = framing.newScan();
    }

    /**
     * Takes the next bytes of the stream, and releases {@code in}. Each frame they complete goes to {@code out}, which
     * must release it and must not call this framer. The bytes of {@code in} must not change while its frames live.
     */
    public void feed(ByteBuf in, Consumer<Frame> out) {
        try {
            if (held.isReadable()) {
                hold(in);
                cut(held, 0, out);
            } else {
                scan.bufferChanged();
                cut(in, 0, out);
                hold(in);
            }
        } finally {
            in.release();
            dropHeldIfEmpty();
        }
    }

    /** Ends the input: headers that can no longer complete are given up, and the frames behind them go to out. */
    public void finish(Consumer<Frame> out) {
        cut(held, Long.MAX_VALUE, out);
        dropHeldIfEmpty();
    }

    /** Gives up each unfinished header that starts before a stream offset and has a valid frame behind it. */
    void giveUpBefore(long overdue, Consumer<Frame> out) {
        while (held.isReadable() && position < overdue) {
            long next = nextValidFrame();
            if (next < 0) {
                break;
            }
            cut(held, Math.min(overdue, next), out);
        }
        dropHeldIfEmpty();
    }

    /** Returns how many bytes belonged to no frame. */
    public long skippedBytes() {
        return skippedBytes;
    }

    /**
     * Returns how many plausible headers were followed by a wrong checksum. Any letter U is a plausible SBP header, so
     * those are not counted while the stream's frames are all of other protocols.
     */
    public long checksumFailures() {
        return checksumFailures;
    }

    long bytesFed() {
        return position + held.readableBytes();
    }

    boolean isWaiting() {
        return held.isReadable();
    }

    /** Releases the undecided bytes without looking at them. */
    @Override
    public void close() {
        held.release();
        held = Unpooled.EMPTY_BUFFER;
    }

    /** Reads {@code in} up to the first unfinished candidate at or after the stream offset {@code waitFrom}. */
    private void cut(ByteBuf in, long waitFrom, Consumer<Frame> out) {
        int at = in.readerIndex();
        int end = in.writerIndex();
        long base = position - at;
        ByteBuffer view = Bytes.view(in);
        int references = 0;
        try {
            while (at < end) {
                Syntax syntax = framing.startingWith(view.get(at));
                int result = syntax == null ? Syntax.NO_FRAME : syntax.match(view, at, end, scan);
                if (syntax != null && result > 0) {
                    if (references == 0) {
                        in.retain(REFERENCES_AT_ONCE);
                        references = REFERENCES_AT_ONCE;
                    }
                    references--;
                    Frame frame = syntax.frame(in, view, at, result, base + at);
                    at += result;
                    syntax.taken(frame, scan);
                    sbpFrames |= syntax == SbpSyntax.INSTANCE;
                    otherFrames |= syntax != SbpSyntax.INSTANCE;
                    out.accept(frame);
                } else if (result == Syntax.INCOMPLETE && base + at >= waitFrom) {
                    break;
                } else {
                    if (result == Syntax.BAD_CHECKSUM && (syntax != SbpSyntax.INSTANCE || sbpFrames || !otherFrames)) {
                        checksumFailures++;
                    }
                    skippedBytes++;
                    at++;
                }
            }
        } finally {
            in.readerIndex(at);
            position = base + at;
            if (references > 0) {
                in.release(references);
            }
        }
    }

    /** Returns the stream offset of a valid frame behind the header being waited for, or -1. */
    private long nextValidFrame() {
        int end = held.writerIndex();
        long base = position - held.readerIndex();
        ByteBuffer view = Bytes.view(held);
        for (int at = (int) (Math.max(position + 1, lookedUntil - LOOK_BACK) - base); at < end; at++) {
            Syntax syntax = framing.startingWith(view.get(at));
            if (syntax != null && syntax.match(view, at, end, scan) > 0) {
                return base + at;
            }
        }
        lookedUntil = base + end;
        return -1;
    }

    private void hold(ByteBuf in) {
        if (in.readableBytes() > held.writableBytes()) {
            // Doubling what is held keeps the copying linear while a long frame, true or false, is awaited.
            int capacity = Math.max(MIN_HELD_CAPACITY, 2 * held.readableBytes() + in.readableBytes());
            ByteBuf larger = in.isDirect()
                    ? in.alloc().directBuffer(capacity)
                    : in.alloc().heapBuffer(capacity);
            larger.writeBytes(held);
            held.release();
            held = larger;
            scan.bufferChanged();
        }
        if (in.isReadable()) {
            held.writeBytes(in);
        }
    }

    private void dropHeldIfEmpty() {
        if (!held.isReadable()) {
            close();
        }
    }
}
