package io.gnssbroker.convert;

/**
 * Follows one of several suppliers of the same observations: the best, or among equals the first. Each change breaks
 * every phase, so a lesser one has to wait out a silence. Owned by its converter's thread.
 */
final class Preference {
    private static final long PATIENCE = 10 * GpsTime.SECOND;
    private static final long NONE = Long.MIN_VALUE;

    private int chosen;
    private int chosenRank = Integer.MIN_VALUE;
    private long heard;

    /** When another was first heard since the chosen one. Slow epochs are far apart without any silence. */
    private long challenged = NONE;

    /** Returns whether to use what {@code supplier} has for a time of day. */
    boolean admits(int supplier, int rank, long time) {
        boolean abandoned = challenged != NONE && challenged != time && Math.abs(GpsTime.since(heard, time)) > PATIENCE;
        if (supplier == chosen || rank > chosenRank || abandoned) {
            chosen = supplier;
            chosenRank = rank;
            heard = time;
            challenged = NONE;
            return true;
        }
        challenged = challenged == NONE ? time : challenged;
        return false;
    }
}
