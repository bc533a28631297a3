package io.gnssbroker.server.watch;

import java.util.concurrent.TimeUnit;

/** Tells whether one connection keeps up with what it is sent, and at what rates. It belongs to one thread. */
final class Shortfall {
    /** Rates are taken over the last one to two of these. */
    private static final long WINDOW = TimeUnit.SECONDS.toNanos(15);

    /** One hiccup is no finding. */
    private static final long LEAST_SPELL = TimeUnit.SECONDS.toNanos(3);

    private static final long LINE_BACKLOG_SECONDS = 2;
    private static final long SOCKET_BACKLOG = 64 * 1024;

    /**
     * A connection's counters, in bytes, at one time.
     *
     * @param losses anything that grows when something is dropped
     * @param limit the bytes a second that the line or its pace allows, or 0 if there is no such limit
     */
    record Flow(long nanos, long offered, long sent, long backlog, long losses, long limit) {}

    private Flow older;
    private Flow newer;
    private Flow latest;
    private boolean strained;
    private long firstStrain;
    private long lastStrain;

    Shortfall(Flow start) {
        older = start;
        newer = start;
        latest = start;
    }

    void note(Flow flow) {
        // A backlog takes a while to fill, and nothing is dropped until it has.
        long tolerable = flow.limit > 0 ? flow.limit * LINE_BACKLOG_SECONDS : SOCKET_BACKLOG;
        if (flow.losses != latest.losses || flow.backlog > Math.max(tolerable, latest.backlog)) {
            firstStrain = strained && flow.nanos - lastStrain <= WINDOW ? firstStrain : flow.nanos;
            lastStrain = flow.nanos;
            strained = true;
        }
        latest = flow;
        if (flow.nanos - newer.nanos >= WINDOW) {
            older = newer;
            newer = flow;
        }
    }

    boolean isTooSlow() {
        return strained && lastStrain - firstStrain >= LEAST_SPELL && latest.nanos - lastStrain <= Cadence.RECENT;
    }

    String describe() {
        double seconds = (latest.nanos - older.nanos) / 1e9;
        long needed = Math.round((latest.offered - older.offered) / seconds);
        long carried = Math.round(Math.max(0, latest.sent - latest.backlog - (older.sent - older.backlog)) / seconds);
        // Where the limit is not what holds it back, the link itself does.
        long available = latest.limit > 0 && carried * 2 >= latest.limit ? latest.limit : carried;
        return "The stream needs " + needed + " bytes a second, but the link carries " + available + ". Raise the baud"
                + " rate or 'max-rate', or send less with 'interval', 'exclude', 'topics' or 'convert: rtcm3-msm4'.";
    }
}
