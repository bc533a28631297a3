package io.gnssbroker.server.fanout;

import io.gnssbroker.route.Audience;
import io.gnssbroker.route.Parcel;
import io.netty.util.AbstractReferenceCounted;

/** The clients that have one selection. */
final class Group {
    final Selection selection;
    final Audience<Delivery> audience = new Audience<>();

    /** Guarded by the fan-out. */
    int members;

    Group(Selection selection) {
        this.selection = selection;
    }

    /** The group's share of one read. */
    static final class Delivery extends AbstractReferenceCounted {
        final Parcel parcel;

        /** The fan-out's turn when the read was routed. */
        final long turn;

        /** Takes over one reference to the parcel. */
        Delivery(Parcel parcel, long turn) {
            this.parcel = parcel;
            this.turn = turn;
        }

        @Override
        public Delivery touch(Object hint) {
            parcel.touch(hint);
            return this;
        }

        @Override
        protected void deallocate() {
            parcel.release();
        }
    }
}
