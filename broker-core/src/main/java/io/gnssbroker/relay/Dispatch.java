package io.gnssbroker.relay;

import io.gnssbroker.route.Parcel;
import io.netty.util.AbstractReferenceCounted;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a feed sends for one read, summed up so that a healthy rover need not look at each frame. Immutable. */
final class Dispatch extends AbstractReferenceCounted {
    final List<Correction> corrections;
    final Parcel parcel;
    final long connection;

    /** The feed once these corrections have passed. */
    final Feed.State state;

    /** The lanes in which this starts a unit. */
    final long opened;

    /** The lanes in which this goes on with a unit that started earlier. */
    final long continued;

    final int epochs;

    /** What shows that the base is alive: the first start of an epoch or, with no observations, of an SSR unit. */
    final @Nullable Correction beat;

    final long beatFingerprint;

    Dispatch(List<Correction> corrections, Parcel parcel, long connection, Feed.State state) {
        this.corrections = corrections;
        this.connection = connection;
        this.state = state;
        this.parcel = parcel;

        Kind beating = state.pulse().time() < 0 && state.pulse().beating() ? Kind.SSR : Kind.OBSERVATION;
        long openedLanes = 0;
        long continuedLanes = 0;
        int epochCount = 0;
        Correction first = null;
        for (Correction correction : corrections) {
            if (correction.opens()) {
                openedLanes |= correction.lane();
                epochCount += correction.isObservation() ? 1 : 0;
                first = first == null && correction.kind() == beating ? correction : first;
            } else {
                continuedLanes |= correction.lane() & ~openedLanes;
            }
        }
        opened = openedLanes;
        continued = continuedLanes;
        epochs = epochCount;
        beat = first;
        beatFingerprint = first == null ? 0 : Headers.fingerprint(first.frame());
    }

    @Override
    public Dispatch touch(Object hint) {
        parcel.touch(hint);
        return this;
    }

    @Override
    protected void deallocate() {
        parcel.release();
    }
}
