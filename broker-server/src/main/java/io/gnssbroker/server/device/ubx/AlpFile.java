package io.gnssbroker.server.device.ubx;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.device.talk.Conversation;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** An AlmanacPlus file that the host keeps for a receiver with no flash. It belongs to one thread at a time. */
public final class AlpFile {
    /** Fourteen days take about an eighth of this. */
    public static final int MAX_BYTES = 1024 * 1024;

    private static final String SERVICE = "AID-ALPSRV";

    /** Far more than a receiver asks for, and less than a frame holds. */
    private static final int MAX_REPLY_BYTES = 8192;

    private static final int REQUEST_BYTES = 16;
    private static final int FILE_ID_AT = 6;
    private static final int DATA_SIZE_AT = 8;

    private final byte[] content;
    private final long checksum;
    private int id;

    /** Takes over the array, whose length is even. */
    public AlpFile(byte[] content) {
        this.content = content;
        CRC32 crc = new CRC32();
        crc.update(content);
        checksum = crc.getValue();
        // By content, so that a restart of the broker is no news to the receiver.
        id = (int) checksum & 0xFFFF;
    }

    /** Returns the message without which a receiver sends no requests. */
    public static Frame activation() {
        int type = Ublox.type(SERVICE);
        return Messages.ubx("CFG-MSG", Map.of("msgClass", type >> 8, "msgID", type & 0xFF, "rate", 1));
    }

    /** Returns the file to serve after reading it again: this one if nothing has changed, else one with another id. */
    public AlpFile succeededBy(AlpFile next) {
        if (next.checksum == checksum) {
            return this;
        }
        next.id = next.id == id ? id ^ 1 : next.id;
        return next;
    }

    /** Takes any borrowed frame. It returns the reply to a request, and keeps what the receiver writes back. */
    public @Nullable Frame answer(Frame frame) {
        Message message = Conversation.as(Protocol.UBX, SERVICE, frame);
        if (message == null || (message.layout().equals("reply") && message.getInt("dataSize") > 0)) {
            return null;
        }
        int from = Math.min(2 * message.getInt("ofs"), content.length);
        int length = Math.min(2 * message.getInt("size"), content.length - from);
        int header = message.getInt("idSize");
        ByteBuf payload = frame.payload();
        if (message.layout().equals("client-data")) {
            if (message.getInt("fileId") == id) {
                payload.getBytes(payload.readableBytes() - 2 * message.getInt("size"), content, from, length);
            }
            return null;
        } else if (header < REQUEST_BYTES || header > payload.readableBytes()) {
            return null;
        }
        // Not by fields: the header goes back whole, however long the receiver says that it is.
        length = Math.min(length, MAX_REPLY_BYTES);
        ByteBuf reply = Unpooled.wrappedBuffer(new byte[header + length])
                .clear()
                .writeBytes(payload, header)
                .writeBytes(content, from, length)
                .setShortLE(FILE_ID_AT, id)
                .setShortLE(DATA_SIZE_AT, length);
        return Frames.ubx(frame.type(), reply);
    }

    static int[] words(byte[] bytes, int from, int to) {
        ByteBuf buffer = Unpooled.wrappedBuffer(bytes);
        int[] words = new int[(to - from) / 2];
        for (int i = 0; i < words.length; i++) {
            words[i] = buffer.getUnsignedShortLE(from + 2 * i);
        }
        return words;
    }
}
