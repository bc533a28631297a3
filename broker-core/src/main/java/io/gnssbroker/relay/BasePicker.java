package io.gnssbroker.relay;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.TopicFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Decides whose observations and station messages a feed carries, when its source has several bases. It stays with
 * one until that is overdue or gone. A base that speaks two protocols on one connection is followed in both. Owned by
 * its source's thread.
 */
final class BasePicker {
    /** A sender with no observations for this long, beside a base with no position, is that base under another id. */
    private static final long STRAY_AFTER = TimeUnit.SECONDS.toNanos(3);

    enum Choice {
        PASS,
        DROP,
        /** Pass, and know that the sender has just been chosen. */
        CHOSEN
    }

    private final TopicFilter pin;
    private final List<Sender> chosen = new ArrayList<>();

    BasePicker(TopicFilter pin) {
        this.pin = pin;
    }

    Choice judge(Correction correction, Sender sender, boolean secondHand) {
        if (!isPinnedProtocol(sender.id.protocol())) {
            return Choice.DROP;
        }
        if (chosen.contains(sender)) {
            return Choice.PASS;
        }
        long now = correction.nanos();
        if (!correction.kind().belongsToBase()) {
            // What the chosen connection says under no station id is its base's, whoever else said it first.
            boolean own = correction.kind() == Kind.OTHER && !sender.pulse.beating() && isOn(sender.id.connection());
            boolean rival = correction.kind() == Kind.OTHER && sender.pulse.beating();
            return own || !(secondHand || rival) ? Choice.PASS : Choice.DROP;
        }
        if (secondHand || !isPinned(sender)) {
            return Choice.DROP;
        }
        boolean takesOver = correction.opensEpoch() && sender.pulse.isLive(now);
        if ((correction.opens() && !hasRival(sender)) || (takesOver && !hasLiveRival(sender, now))) {
            choose(sender);
            return Choice.CHOSEN;
        }
        return isStray(correction, sender) ? Choice.PASS : Choice.DROP;
    }

    /** Chooses a sender that was there before the feed, and returns true, unless a rival has been chosen. */
    boolean adopt(Sender sender) {
        boolean free = isPinnedProtocol(sender.id.protocol()) && isPinned(sender) && !hasRival(sender);
        if (free) {
            choose(sender);
        }
        return free;
    }

    void forget(Sender sender) {
        chosen.remove(sender);
    }

    /** Returns whether a base on this connection is chosen. */
    boolean isOn(long connection) {
        return !chosen.isEmpty() && chosen.get(0).id.connection() == connection;
    }

    List<Sender> chosen() {
        return chosen;
    }

    private void choose(Sender sender) {
        chosen.removeIf(other -> areRivals(sender, other));
        chosen.add(sender);
    }

    private boolean isStray(Correction correction, Sender sender) {
        return !correction.isObservation()
                && !sender.pulse.beating()
                && isOn(sender.id.connection())
                && correction.nanos() - sender.firstHeard >= STRAY_AFTER
                && chosen.stream().noneMatch(base -> base.station.holds(own -> own.kind() == correction.kind()));
    }

    private boolean hasRival(Sender sender) {
        return chosen.stream().anyMatch(other -> areRivals(sender, other));
    }

    private boolean hasLiveRival(Sender sender, long now) {
        return chosen.stream().anyMatch(other -> areRivals(sender, other) && other.pulse.isLive(now));
    }

    private static boolean areRivals(Sender a, Sender b) {
        return a.id.connection() != b.id.connection() || a.id.protocol() == b.id.protocol();
    }

    private boolean isPinnedProtocol(Protocol protocol) {
        return pin.protocol().equals(TopicFilter.ANY) || pin.protocol().equals(protocol.id());
    }

    private boolean isPinned(Sender sender) {
        return pin.sender().equals(TopicFilter.ANY) || pin.sender().equals(Integer.toString(sender.id.number()));
    }
}
