package io.gnssbroker.server.decode;

import java.io.ByteArrayOutputStream;

/**
 * Gives a line end to each sentence of a text log that lacks one after its checksum, as when a logger appends a time
 * stamp, an editor ends lines with CR alone, or the last line is bare. From the first byte that is not text on, it
 * changes nothing.
 */
final class LineEnds {
    private static final byte[] NOTHING = {};

    private enum State {
        OUTSIDE,
        IN_SENTENCE,
        AFTER_STAR,
        AFTER_FIRST_DIGIT,
        AFTER_CHECKSUM,
        AFTER_CR,
        BINARY
    }

    private State state = State.OUTSIDE;

    /** Returns the same array if nothing was missing. */
    byte[] repair(byte[] piece) {
        for (int i = 0; state != State.BINARY && i < piece.length; i++) {
            state = Lookalikes.isText(piece[i]) ? state : State.BINARY;
        }
        ByteArrayOutputStream repaired = null;
        int copied = 0;
        for (int i = 0; state != State.BINARY && i < piece.length; i++) {
            byte b = piece[i];
            if (state == State.IN_SENTENCE && b > '*') {
                continue;
            } else if (b != '\r' && b != '\n' && missing().length > 0) {
                repaired = repaired == null ? new ByteArrayOutputStream() : repaired;
                repaired.write(piece, copied, i - copied);
                repaired.writeBytes(missing());
                copied = i;
            }
            state = after(b);
        }
        if (repaired == null) {
            return piece;
        }
        repaired.write(piece, copied, piece.length - copied);
        return repaired.toByteArray();
    }

    /** Returns what the latest sentence lacks if no more of it comes. */
    byte[] missing() {
        return state == State.AFTER_CHECKSUM
                ? new byte[] {'\r', '\n'}
                : state == State.AFTER_CR ? new byte[] {'\n'} : NOTHING;
    }

    private State after(byte b) {
        if (b == '$') {
            return State.IN_SENTENCE;
        }
        boolean hex = Character.digit(b, 16) >= 0;
        return switch (state) {
            case IN_SENTENCE -> b == '*' ? State.AFTER_STAR : b < ' ' ? State.OUTSIDE : state;
            case AFTER_STAR -> hex ? State.AFTER_FIRST_DIGIT : State.OUTSIDE;
            case AFTER_FIRST_DIGIT -> hex ? State.AFTER_CHECKSUM : State.OUTSIDE;
            case AFTER_CHECKSUM, AFTER_CR -> b == '\r' ? State.AFTER_CR : State.OUTSIDE;
            default -> State.OUTSIDE;
        };
    }
}
