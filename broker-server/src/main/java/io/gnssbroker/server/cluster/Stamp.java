package io.gnssbroker.server.cluster;

import org.jspecify.annotations.Nullable;

/**
 * What a message of frames says of itself, in its {@code Gnss-Stamp} header.
 *
 * @param instance the run of the broker that sent it
 * @param stream the connection that the frames came by
 * @param sequence counts that connection's messages, so that a lost one shows
 * @param clock the sender's monotonic milliseconds when the frames arrived
 * @param whole whether it starts between epochs
 */
record Stamp(String instance, long stream, long sequence, long clock, boolean whole) {
    static final String HEADER = "Gnss-Stamp";

    /** Returns null for a header that no broker wrote. Later releases may add words at the end. */
    static @Nullable Stamp parse(@Nullable String text) {
        String[] words = text == null ? new String[0] : text.split(" ", -1);
        try {
            return words.length < 5
                    ? null
                    : new Stamp(
                            words[0],
                            Long.parseLong(words[1]),
                            Long.parseLong(words[2]),
                            Long.parseLong(words[3]),
                            words[4].equals("1"));
        } catch (NumberFormatException e) {
            return null;
        }
    }

    String header() {
        return instance + " " + stream + " " + sequence + " " + clock + (whole ? " 1" : " 0");
    }
}
