package io.gnssbroker.server.device.talk;

/** Follows a long job. */
public interface Progress {
    long UNKNOWN = -1;

    /** Reports how many bytes or messages are done, of a total that may be {@link #UNKNOWN}. */
    void at(long done, long total);
}
