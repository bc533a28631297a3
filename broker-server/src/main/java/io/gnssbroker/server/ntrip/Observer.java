package io.gnssbroker.server.ntrip;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.nav.Fix;
import io.gnssbroker.nav.NavMessage;
import io.gnssbroker.nav.Navigator;
import io.gnssbroker.route.Batch;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import org.jspecify.annotations.Nullable;

/** Follows a source's signals for the sourcetable, and its position for GGA. Owned by the source's loop. */
final class Observer implements Attachment {
    private final String source;
    private final Interest interest;
    private Signals signals = new Signals();
    private @Nullable Navigator navigator;
    private volatile @Nullable Fix fix;

    Observer(String source, Interest interest) {
        this.source = source;
        this.interest = interest;
    }

    Signals signals() {
        return signals;
    }

    /** Returns the last solution that had a position, or null. Any thread may ask. */
    @Nullable
    Fix fix() {
        return fix;
    }

    @Override
    public void connected(Connection connection) {
        signals = new Signals();
        connection.onFrames(this::accept);
    }

    @Override
    public void relayed(Connection connection) {
        connected(connection);
    }

    private void accept(Batch batch) {
        if (interest.isInSignals()) {
            batch.frames().forEach(signals::accept);
        }
        if (!interest.isInPositionOf(source)) {
            navigator = null;
            return;
        }
        if (navigator == null) {
            navigator = new Navigator(this::reported);
        }
        for (Frame frame : batch.frames()) {
            navigator.accept(frame);
            // A GGA counts at once, without waiting for the end of its epoch.
            reported(Fix.ofGga(frame));
        }
    }

    private void reported(@Nullable NavMessage message) {
        if (message instanceof Fix latest && latest.lat() != null && latest.lon() != null) {
            fix = latest;
        }
    }
}
