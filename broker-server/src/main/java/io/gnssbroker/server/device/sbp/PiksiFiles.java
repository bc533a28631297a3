package io.gnssbroker.server.device.sbp;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.message.SbpVersion;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Progress;
import io.gnssbroker.server.device.talk.Question;
import io.gnssbroker.server.device.talk.Window;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** The file system of an SBP receiver. It belongs to its conversation's thread. */
public final class PiksiFiles {
    private static final int MAX_PAYLOAD = 255;

    /** Leaves a chunk room beside the name. */
    private static final int MAX_NAME_BYTES = 200;

    private static final int MAX_ENTRIES = 100_000;

    /** Offsets have 32 bits. */
    private static final long MAX_FILE_BYTES = 0xFFFF_FFFFL;

    /** Until SBP 2.1 an entry of this one byte ends a listing; later an empty reply does. */
    private static final String END_OF_LIST = "\u00FF";

    private final Conversation conversation;
    private final boolean old;

    /** From a random start, so that replies meant for an earlier controller match nothing. */
    private int sequence = ThreadLocalRandom.current().nextInt();

    public PiksiFiles(Piksi piksi) {
        conversation = piksi.conversation;
        old = piksi.version == SbpVersion.V0_15;
    }

    /** Returns the names in a folder. A Piksi Multi ends those of folders with a slash. */
    public List<String> list(String folder) throws IOException {
        List<String> names = new ArrayList<>();
        while (names.size() < MAX_ENTRIES) {
            Map<String, ?> fields = Map.of("offset", names.size(), "dirname", wire(folder));
            byte[] contents = conversation.ask(question("listing " + folder, "READ_DIR", fields));
            int before = names.size();
            for (String entry : new String(contents, StandardCharsets.ISO_8859_1).split("\0", -1)) {
                if (entry.equals(END_OF_LIST)) {
                    return names;
                } else if (!entry.isEmpty()) {
                    names.add(new String(entry.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8));
                }
            }
            if (names.size() == before) {
                return names;
            }
        }
        throw DeviceException.refused("the listing of " + folder + " goes on past " + MAX_ENTRIES + " names");
    }

    public boolean exists(String path) throws IOException {
        int slash = path.lastIndexOf('/');
        return list(slash < 0 ? "." : path.substring(0, Math.max(slash, 1))).contains(path.substring(slash + 1));
    }

    /** Copies a file to a stream, and returns its size. */
    public long get(String path, OutputStream out, Progress progress) throws IOException {
        // A reply repeats the sequence number or, in 0.15, the whole request.
        int largest = MAX_PAYLOAD - (old ? 5 + wire(path).length : 4);
        Download download = new Download(path, out, progress);
        // A missing file reads as an empty one, or is met with silence.
        byte[] piece = conversation
                .askIfKnown(read(path, 0, largest), Piksi.greeting())
                .orElse(null);
        if ((piece == null || piece.length == 0) && !exists(path)) {
            throw missing(path);
        }
        piece = piece != null ? piece : conversation.ask(read(path, 0, largest));
        // A short piece may only be the most that this receiver sends at once; an empty one is the end.
        for (; piece.length > 0; piece = conversation.ask(read(path, download.size, largest))) {
            download.add(piece);
            download.inPiecesOf(piece.length);
        }
        return download.size;
    }

    private final class Download {
        private final String path;
        private final OutputStream out;
        private final Progress progress;
        long size;

        Download(String path, OutputStream out, Progress progress) {
            this.path = path;
            this.out = out;
            this.progress = progress;
        }

        /** Reads on until a piece is short. */
        void inPiecesOf(int length) throws IOException {
            long start = size;
            int count = (int) Math.min(Integer.MAX_VALUE, (MAX_FILE_BYTES - start) / length);
            Window.run(conversation, count, i -> read(path, start + (long) i * length, length), piece -> {
                add(piece);
                return piece.length == length;
            });
        }

        void add(byte[] piece) throws IOException {
            out.write(piece);
            size += piece.length;
            progress.at(size, Progress.UNKNOWN);
        }
    }

    /** Writes a file that does not exist yet. If that fails, the receiver is told to remove what it has of it. */
    public void put(String path, ByteBuffer content, Progress progress) throws IOException {
        int length = MAX_PAYLOAD - (old ? 4 : 8) - wire(path).length;
        int size = content.limit();
        try {
            // Alone, since it creates the file, and a repeat of it may empty the file again.
            int first = conversation.ask(write(path, content, 0, length));
            progress.at(first, size);
            int rest = (size - first + length - 1) / length;
            Window.run(conversation, rest, i -> write(path, content, first + i * length, length), end -> {
                progress.at(end, size);
                return true;
            });
        } catch (DeviceException e) {
            // SBP cannot rename, so there is no writing under another name first.
            try {
                conversation.tell(removal(path));
            } catch (IOException gone) {
                e.addSuppressed(gone);
            }
            throw new DeviceException(
                    e.kind(), e.getMessage() + "; the receiver may hold a part of " + path + ", so put it again");
        }
    }

    /** Removes a file. SBP has no reply to that, so the folder is listed until the file is gone. */
    public void remove(String path) throws IOException {
        if (!exists(path)) {
            throw missing(path);
        }
        for (int round = 0; round < Conversation.ROUNDS; round++) {
            conversation.tell(removal(path));
            if (!exists(path)) {
                return;
            }
        }
        throw conversation.failure(DeviceException.Kind.REFUSED, "the receiver does not remove " + path);
    }

    private static DeviceException missing(String path) {
        return DeviceException.refused("the receiver has no file " + path + "; 'files ls' shows what it has");
    }

    private static Frame removal(String path) {
        return Piksi.request("MSG_FILEIO_REMOVE", Map.of("filename", wire(path)));
    }

    private Question<byte[]> read(String path, long offset, int length) {
        return question(
                "reading " + path, "READ", Map.of("offset", offset, "chunk_size", length, "filename", wire(path)));
    }

    /** The answer is the offset after the piece. */
    private Question<Integer> write(String path, ByteBuffer content, int offset, int length) {
        byte[] data = new byte[Math.min(length, content.limit() - offset)];
        content.get(offset, data);
        Question<byte[]> write =
                question("writing " + path, "WRITE", Map.of("offset", offset, "filename", wire(path), "data", data));
        return new Question<>(
                write.about(),
                write.request(),
                frame -> write.reply().read(frame) == null ? null : offset + data.length);
    }

    /** The answer is what the reply holds after the part that ties it to the request. */
    private Question<byte[]> question(String about, String operation, Map<String, ?> fields) {
        String name = "MSG_FILEIO_" + operation;
        if (old) {
            Frame request = Messages.sbp(name + "_REQ", Piksi.HOST, fields, SbpVersion.V0_15);
            ByteBuf asked = request.payload();
            int length = asked.readableBytes();
            return new Question<>(about, request, frame -> {
                ByteBuf reply = frame.payload();
                boolean matches =
                        Piksi.oldReply(name + "_REQ", frame) != null && ByteBufUtil.equals(asked, 0, reply, 0, length);
                return matches ? ByteBufUtil.getBytes(reply.skipBytes(length)) : null;
            });
        }
        long number = Integer.toUnsignedLong(sequence++);
        Map<String, Object> numbered = new HashMap<>(fields);
        numbered.put("sequence", number);
        return new Question<>(about, Piksi.request(name + "_REQ", numbered), frame -> {
            Message reply = Conversation.as(Protocol.SBP, name + "_RESP", frame);
            if (reply == null || reply.getLong("sequence") != number) {
                return null;
            }
            return reply.has("contents") ? reply.getBytes("contents") : new byte[0];
        });
    }

    /** Returns a path with its closing NUL, or throws an {@link IllegalArgumentException} if SBP cannot carry it. */
    public static byte[] wire(String path) {
        byte[] bytes = path.getBytes(StandardCharsets.UTF_8);
        if (bytes.length == 0 || bytes.length > MAX_NAME_BYTES || path.indexOf(0) >= 0) {
            throw new IllegalArgumentException("a path on the receiver has 1 to " + MAX_NAME_BYTES + " bytes");
        }
        return Arrays.copyOf(bytes, bytes.length + 1);
    }
}
