package io.gnssbroker.server.device.ubx;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Progress;
import io.gnssbroker.server.device.talk.Question;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes an AlmanacPlus file to a receiver's flash. A piece cannot be sent again, so a failure starts the transfer
 * afresh; the file has a checksum, which the receiver checks at the stop. It belongs to its conversation's thread.
 */
public final class AlpDownload {
    /** A receiver buffers about 700 bytes. */
    private static final int PIECE = 512;

    /** It may erase flash before it answers. */
    private static final int RETRY_TIMES = 3;

    private final Conversation conversation;
    private final byte[] file;
    private final Progress progress;

    /** The file has an even length. */
    public AlpDownload(Conversation conversation, byte[] file, Progress progress) {
        this.conversation = conversation;
        this.file = file;
        this.progress = progress;
    }

    public void run() throws IOException {
        conversation.ask(Ublox.greeting());
        for (int round = 0; round < Conversation.ROUNDS; round++) {
            boolean whole = sendPieces();
            // So that a late verdict on a piece cannot pass for the one on the whole file.
            conversation.ask(Ublox.greeting());
            if (Boolean.TRUE.equals(send(Map.of("dummy", 0))) && whole) {
                return;
            }
        }
        throw conversation.failure(
                DeviceException.Kind.REFUSED,
                "the receiver did not accept the file in " + Conversation.ROUNDS
                        + " tries: it is damaged, or the receiver has no flash and needs the key alp-file");
    }

    /** One piece with no verdict is passed over, as it may be only the verdict that was lost. */
    private boolean sendPieces() throws IOException {
        int unanswered = 0;
        for (int at = 0; at < file.length; at += PIECE) {
            int end = Math.min(at + PIECE, file.length);
            Boolean taken = send(Map.of("alpData", AlpFile.words(file, at, end)));
            unanswered = taken == null ? unanswered + 1 : 0;
            if (Boolean.FALSE.equals(taken) || unanswered == Conversation.ROUNDS) {
                return false;
            }
            progress.at(end, file.length);
        }
        return true;
    }

    /** Returns null if the receiver is there but has given no verdict. */
    private @Nullable Boolean send(Map<String, ?> fields) throws IOException {
        Question<Boolean> verdict = new Question<>("an AlmanacPlus transfer", List.of(), frame -> {
            Message reply = Conversation.as(Protocol.UBX, "AID-ALP", frame);
            return (reply != null && reply.has("acknak")) ? reply.getBoolean("acknak") : null;
        });
        conversation.tell(Messages.ubx("AID-ALP", fields));
        Boolean taken = conversation
                .await(verdict.reply(), conversation.retry().multipliedBy(RETRY_TIMES))
                .orElse(null);
        return taken != null
                ? taken
                : conversation.insist(verdict.before(Ublox.greeting())).orElse(null);
    }
}
