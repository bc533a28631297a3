package io.gnssbroker.server.cluster;

import io.gnssbroker.server.http.Json;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Tells the cluster of this broker's sources, and finds out which have subscribers. For that it sends each an empty
 * request, which NATS itself answers if nobody subscribes; so any NATS client counts, not only brokers. Owned by the
 * cluster's thread.
 */
final class Herald {
    static final String WANT = "want.";
    static final String DESCRIBE = "describe.";

    private static final String UNHEARD = "unheard.";
    private static final String ROUND = "round.";
    private static final long HEARTBEAT_MILLIS = 1000;
    private static final long DESCRIBE_MILLIS = 30_000;

    /** A source is offered for this long after a frame, as long as it counts as up. */
    private static final long OFFERED_MILLIS = 10_000;

    private static final byte[] NOTHING = {};

    private final Member member;
    private final Set<String> asked = new HashSet<>();

    /** The sources of this round for which NATS has not said that nobody listens. */
    private final Set<String> heard = new HashSet<>();

    private List<Export> offered = List.of();
    private long lastHeartbeat;
    private long round;

    Herald(Member member) {
        this.member = member;
    }

    void review(long now) {
        List<Export> live = member.hub.links().stream()
                .flatMap(link -> link.attachment(Export.class).stream())
                .filter(export -> export.link.isRunning() && export.quiet(now) < OFFERED_MILLIS)
                .toList();
        boolean due = now - lastHeartbeat >= HEARTBEAT_MILLIS || round == 0;
        if (due || !live.equals(offered)) {
            offered = live;
            heartbeat(now);
        }
        for (Export export : live) {
            if (asked.contains(export.link.name()) || due) {
                describeIfNeeded(export, now);
            }
        }
        asked.clear();
        if (due) {
            lastHeartbeat = now;
            probe();
        }
    }

    /** Takes a message to this broker's inbox, by the rest of its subject. */
    void read(String what, long now) {
        String source = Subjects.sourceOf(what);
        if (what.startsWith(WANT)) {
            export(source).ifPresent(export -> export.wanted(now));
        } else if (what.startsWith(DESCRIBE) && export(source).isPresent()) {
            asked.add(source);
        } else if (what.startsWith(UNHEARD)) {
            heard.remove(source);
        } else if (what.equals(ROUND + round)) {
            heard.forEach(each -> export(each).ifPresent(export -> export.wanted(now)));
        }
    }

    /** Withdraws every source, so that the others need not wait to find out. */
    void leave() {
        offered = List.of();
        heartbeat(Member.millis());
    }

    private void heartbeat(long now) {
        Map<String, Object> sources = new TreeMap<>();
        offered.forEach(export -> sources.put(
                export.link.name(), List.of(export.quiet(now), export.intake().isLive())));
        publish(
                member.subjects.brokers(),
                Json.write(Map.of("instance", member.instance, "name", member.name, "clock", now, "sources", sources)));
    }

    private void describeIfNeeded(Export export, long now) {
        List<Description.Stream> streams = export.streams();
        // Often at first, while the rates settle.
        long period = Math.min(DESCRIBE_MILLIS, HEARTBEAT_MILLIS << Math.min(export.descriptions, 8));
        if (asked.contains(export.link.name())
                || !streams.equals(export.described)
                || now - export.describedAt >= period) {
            export.described = streams;
            export.describedAt = now;
            export.descriptions = Math.min(export.descriptions + 1, 8);
            publish(
                    member.subjects.sources(),
                    export.describe(member.instance, streams).toJson());
        }
    }

    /** The server answers in order, so when the last message comes back all its refusals have come. */
    private void probe() {
        heard.clear();
        for (Export export : offered) {
            String source = export.link.name();
            heard.add(source);
            String reply = member.subjects.inbox(member.instance, UNHEARD + Subjects.token(source));
            member.bus.publish(member.subjects.frames(source), reply, null, NOTHING);
        }
        publish(member.subjects.inbox(member.instance, ROUND + ++round), NOTHING);
    }

    private void publish(String subject, byte[] data) {
        member.bus.publish(subject, null, null, data);
    }

    private Optional<Export> export(String source) {
        return member.hub.source(source).flatMap(link -> link.attachment(Export.class));
    }
}
