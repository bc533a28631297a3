package io.gnssbroker.server.cluster;

import io.gnssbroker.relay.Intake;
import io.gnssbroker.server.config.ConfigException;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.LinkUrl;
import io.gnssbroker.server.corrections.Corrections;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Transport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A source name that other brokers offer. It picks one of them, mirrors that one into the link of that name, making
 * the link if need be, and subscribes while anything here wants the frames. Owned by the cluster's thread.
 */
final class Import {
    private static final Logger LOG = LoggerFactory.getLogger(Import.class);

    /** A source that has been quiet for longer gives way to another of its name. */
    static final long LIVE_MILLIS = 2000;

    /** Three heartbeats. */
    static final long OFFER_MILLIS = 3000;

    /** Longer than a base takes to move from one broker to another. */
    private static final long CONFLICT_MILLIS = 4000;

    private static final long LINGER_MILLIS = 5000;
    private static final long RETIRE_MILLIS = 600_000;
    private static final String DUPLICATE = "duplicate-source";

    /** What one broker last said of the source. */
    private static final class Offer {
        long heard;
        long quiet;
        boolean epochs;

        @Nullable
        Description description;
    }

    private final Member member;
    private final String source;
    private final Map<Colleague, Offer> offers = new HashMap<>();
    private volatile @Nullable Mirror mirror;
    private @Nullable Link standIn;
    private Map<String, String> standInKeys = Map.of();
    private @Nullable Link inConflict;
    private boolean subscribed;
    private long lastOffered;
    private long lastWanted;
    private long lastAlone;

    Import(Member member, String source, long now) {
        this.member = member;
        this.source = source;
        lastOffered = now;
        lastAlone = now;
    }

    /** Takes a heartbeat's word, and returns whether that broker has described the source. */
    boolean offered(Colleague by, long quiet, boolean epochs, long now) {
        Offer offer = offers.computeIfAbsent(by, colleague -> new Offer());
        offer.heard = now;
        offer.quiet = quiet;
        offer.epochs = epochs;
        lastOffered = now;
        Mirror current = mirror;
        if (current != null && current.owner == by && epochs && !subscribed) {
            current.vouch();
        }
        return offer.description != null;
    }

    void described(Colleague by, Description description) {
        Offer offer = offers.get(by);
        Mirror current = mirror;
        if (offer != null) {
            offer.description = description;
        }
        if (current != null && current.owner == by) {
            current.update(description, subscribed);
        }
    }

    void withdrawn(Colleague by) {
        offers.remove(by);
    }

    /** Called on the NATS client's thread. */
    void received(Stamp stamp, byte[] frames) {
        Mirror current = mirror;
        if (current != null && current.owner.instance.equals(stamp.instance())) {
            current.deliver(stamp, frames);
        }
    }

    /** Brings everything up to date, and returns false once nobody has offered the name for a long time. */
    boolean review(long now) {
        offers.values().removeIf(offer -> now - offer.heard > OFFER_MILLIS);
        Link link = member.hub.source(source).orElse(null);
        boolean liveHere = link != null
                && link.attachment(Export.class)
                        .filter(own -> own.quiet(now) < LIVE_MILLIS)
                        .isPresent();
        follow(liveHere ? null : choose(), link);
        watchForConflict(link, liveHere, now);
        subscribeWhileWanted(now);
        return now - lastOffered < RETIRE_MILLIS;
    }

    boolean isSubscribed() {
        return subscribed;
    }

    /** The connection to NATS is a new one, which knows of no subscription. */
    void unsubscribed() {
        subscribed = false;
    }

    void close() {
        follow(null, null);
        clearConflict();
        if (subscribed) {
            member.bus.unsubscribe(member.subjects.frames(source));
        }
        retireStandIn();
    }

    private @Nullable Colleague choose() {
        Mirror current = mirror;
        Colleague owner = current == null ? null : current.owner;
        return offers.entrySet().stream()
                .filter(each -> each.getValue().description != null)
                .min(Comparator.comparing((Map.Entry<Colleague, Offer> each) -> each.getValue().quiet >= LIVE_MILLIS)
                        .thenComparing(each -> each.getKey() != owner)
                        .thenComparing(each -> each.getKey().name))
                .map(Map.Entry::getKey)
                .orElse(null);
    }

    private void follow(@Nullable Colleague owner, @Nullable Link link) {
        Mirror old = mirror;
        Offer offer = owner == null ? null : offers.get(owner);
        Description description = offer == null ? null : offer.description;
        boolean outdated = link != null
                && link == standIn
                && description != null
                && !description.keys().equals(standInKeys);
        if (old != null && old.owner == owner && old.link == link && !outdated) {
            return;
        }
        mirror = null;
        if (old != null) {
            old.close();
        }
        if (owner == null || offer == null || description == null) {
            return;
        }
        Link target = link == null || outdated ? makeStandIn(description) : link;
        if (target != null) {
            Mirror made = new Mirror(target, owner, member.dropped);
            made.update(description, false);
            if (offer.epochs) {
                made.vouch();
            }
            mirror = made;
            if (subscribed) {
                member.ask(owner, source);
            }
        }
    }

    private @Nullable Link makeStandIn(Description description) {
        retireStandIn();
        if (member.hub.link(source).isPresent()) {
            return null;
        }
        // Only whole, checked frames cross, so nothing that the source's own broker admitted is refused here.
        Map<String, String> keys =
                new HashMap<>(Map.of("protocols", "sbp,ubx,nmea,rtcm3,ne", "nmea-checksum", "optional"));
        description.keys().forEach((key, value) -> {
            if (key.equals("protocols") || Export.SHARED_KEYS.contains(key)) {
                keys.put(key, value);
            }
        });
        try {
            Link link = member.hub.plan(
                    LinkConfig.madeUp(source, true, new LinkUrl("cluster", source), keys), made -> new StandIn());
            member.hub.start(List.of(link));
            standIn = link;
            standInKeys = description.keys();
            return link;
        } catch (IOException | ConfigException e) {
            LOG.debug("cluster: cannot take the source {}: {}", source, e.getMessage());
            return null;
        }
    }

    private void retireStandIn() {
        if (standIn != null && standIn.isRunning()) {
            member.hub.stop(List.of(standIn));
        }
        standIn = null;
    }

    private void subscribeWhileWanted(long now) {
        Mirror current = mirror;
        boolean wanted = current != null
                && (member.fanout.isWanted(source)
                        || Corrections.intakeOf(current.link)
                                .filter(Intake::hasRovers)
                                .isPresent());
        if (current != null && wanted) {
            lastWanted = now;
            if (!subscribed) {
                subscribed = true;
                member.bus.subscribe(member.subjects.frames(source));
                member.ask(current.owner, source);
            }
        } else if (subscribed && now - lastWanted > LINGER_MILLIS) {
            subscribed = false;
            member.bus.unsubscribe(member.subjects.frames(source));
        }
    }

    private void watchForConflict(@Nullable Link link, boolean liveHere, long now) {
        if (offers.size() + (liveHere ? 1 : 0) < 2 && inConflict == null) {
            lastAlone = now;
            return;
        }
        List<String> live = new ArrayList<>(liveHere ? List.of(member.name) : List.of());
        offers.forEach((colleague, offer) -> {
            if (offer.quiet < LIVE_MILLIS) {
                live.add(colleague.name);
            }
        });
        if (live.size() < 2 || link == null) {
            lastAlone = now;
            clearConflict();
        } else if (now - lastAlone > CONFLICT_MILLIS) {
            live.sort(null);
            inConflict = link;
            link.findings()
                    .raise(
                            DUPLICATE,
                            "The brokers " + String.join(" and ", live) + " each have a live source named " + source
                                    + ". Clients get only one of them. Rename or disconnect the others.");
        }
    }

    private void clearConflict() {
        if (inConflict != null) {
            inConflict.findings().clear(DUPLICATE);
            inConflict = null;
        }
    }

    /** The mirror brings the channels. */
    private final class StandIn implements Transport {
        @Override
        public void start() {}

        @Override
        public void stop() {}

        @Override
        public boolean isStandIn() {
            return true;
        }

        @Override
        public void report(Report report) {
            Mirror current = mirror;
            report.fact("broker", current == null ? null : current.owner.name);
        }
    }
}
