package io.gnssbroker.server.decode;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/**
 * Cuts text into its top-level JSON objects, and counts lines. Objects may be one to a line, indented over several as
 * {@code jq} prints them, or in one array. Its methods throw {@link IllegalArgumentException} for anything else.
 */
final class JsonObjects {
    /** Room for the largest frame, an image of 8 MiB, in base64. */
    private static final int MAX_OBJECT = 12 * 1024 * 1024;

    /** The last three are the bytes of a byte-order mark, which joining files leaves anywhere. */
    private static final String BETWEEN_OBJECTS = " \t\r\n[],\u00EF\u00BB\u00BF";

    private final Consumer<String> out;
    private final ByteArrayOutputStream object = new ByteArrayOutputStream();
    private long line = 1;
    private long firstLine = 1;
    private int depth;
    private boolean inString;
    private boolean escaped;
    private byte previous;

    JsonObjects(Consumer<String> out) {
        this.out = out;
    }

    /** Returns the line on which the latest object began. */
    long line() {
        return firstLine;
    }

    void feed(byte[] piece) {
        int from = 0;
        for (int i = 0; i < piece.length; i++) {
            byte b = piece[i];
            if (depth == 0) {
                from = i;
                between(b);
            } else if (closes(b)) {
                keep(piece, from, i + 1);
                emit();
            }
            line += b == '\r' || (b == '\n' && previous != '\r') ? 1 : 0;
            previous = b;
        }
        if (depth > 0) {
            keep(piece, from, piece.length);
        }
    }

    void finish() {
        if (depth > 0) {
            throw unfinished();
        }
    }

    private void between(byte b) {
        firstLine = line;
        if (b == '{') {
            depth = 1;
        } else if (BETWEEN_OBJECTS.indexOf(b & 0xFF) < 0) {
            throw new IllegalArgumentException("expected a JSON object, as 'decode' writes them");
        }
    }

    private boolean closes(byte b) {
        if ((inString && b == '\n') || (b == '{' && previous == '\n')) {
            throw unfinished();
        } else if (inString) {
            inString = escaped || b != '"';
            escaped = !escaped && b == '\\';
            return false;
        }
        inString = b == '"';
        depth += b == '{' ? 1 : b == '}' ? -1 : 0;
        return depth == 0;
    }

    private void keep(byte[] piece, int from, int to) {
        if (object.size() + to - from > MAX_OBJECT) {
            throw new IllegalArgumentException("the JSON object is longer than 12 MiB, more than any frame needs");
        }
        object.write(piece, from, to - from);
    }

    private void emit() {
        ByteBuffer bytes = ByteBuffer.wrap(object.toByteArray());
        object.reset();
        try {
            out.accept(StandardCharsets.UTF_8.newDecoder().decode(bytes).toString());
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException("the text is not UTF-8; save the file as that", e);
        }
    }

    private static IllegalArgumentException unfinished() {
        return new IllegalArgumentException("not valid JSON: the object is cut short");
    }
}
