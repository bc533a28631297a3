package io.gnssbroker.server.ntrip;

import io.gnssbroker.relay.Request;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.corrections.Rovers;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Rights;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an output sends, as its keys say, and the sources that this depends on.
 *
 * @param bases whose corrections it sends, in order of preference; every source, for the nearest
 * @param convert what the corrections are converted to, if anything
 * @param interval the least seconds between epochs
 */
record Offer(
        Hub hub,
        List<TopicFilter> topics,
        List<TopicFilter> exclude,
        List<TopicFilter> bases,
        boolean nearest,
        @Nullable String convert,
        double interval) {
    /** A source that is only reconnecting is still live for this long after its last frame. */
    private static final long GRACE = TimeUnit.SECONDS.toNanos(10);

    /** A source that is connected stays online for this long, as some send only twice a minute. */
    private static final long LONGEST_GAP = TimeUnit.SECONDS.toNanos(60);

    /** A mountpoint that mixes more sources than this is described by the first. */
    private static final int MAX_DESCRIBED = 16;

    /** Reads an output that has been planned in full. */
    static Offer of(Link output) {
        Optional<Request> corrections = output.attachment(Rovers.class).flatMap(Rovers::request);
        boolean everything = corrections.isEmpty() && !output.settings().has("topics");
        boolean nearest = corrections.filter(Request::isNearest).isPresent();
        return new Offer(
                output.hub(),
                everything ? List.of(TopicFilter.ALL) : output.settings().list("topics", TopicFilter::parse),
                output.settings().list("exclude", TopicFilter::parseExclusion),
                nearest
                        ? List.of(TopicFilter.ALL)
                        : corrections.map(Request::bases).orElse(List.of()),
                nearest,
                corrections.map(request -> request.shape().convert()).orElse(null),
                corrections
                        .map(request -> request.shape().interval().toMillis() / 1000.0)
                        .orElse(0.0));
    }

    Offer narrowedTo(String source) {
        return new Offer(
                hub,
                Connection.narrow(topics, source),
                exclude,
                Connection.narrow(bases, source),
                nearest,
                convert,
                interval);
    }

    /** Corrections take the right to read all of their bases. Topics are cut down to what may be read. */
    boolean isReadableWith(Rights rights) {
        if (nearest) {
            return rights.mayReadSomeSource();
        }
        if (!bases.isEmpty()) {
            return bases.stream().allMatch(base -> rights.mayReadAllOf(base.source()));
        }
        return topics.stream()
                .anyMatch(topic -> rights.read().stream()
                        .anyMatch(right ->
                                meet(topic.source(), right.source()) && meet(topic.protocol(), right.protocol())));
    }

    private static boolean meet(String one, String other) {
        return one.equals(other) || one.equals(TopicFilter.ANY) || other.equals(TopicFilter.ANY);
    }

    boolean isOnline() {
        return sources().anyMatch(Offer::isOnline);
    }

    /** Returns the first few sources that are online, with the preferred base first. */
    List<Link> onlineSources() {
        return sources().filter(Offer::isOnline).limit(MAX_DESCRIBED).toList();
    }

    List<Link> liveSources() {
        return sources().filter(Offer::isLive).limit(MAX_DESCRIBED).toList();
    }

    private Stream<Link> sources() {
        return Stream.concat(bases.stream(), topics.stream())
                .map(TopicFilter::source)
                .distinct()
                .flatMap(name -> name.equals(TopicFilter.ANY)
                        ? hub.links().stream().filter(Link::isSource)
                        : hub.source(name).stream())
                .distinct();
    }

    private static boolean isLive(Link source) {
        return source.isUp()
                || source.nanosSinceFrame() < GRACE
                || source.transport().awaitsSubscriber();
    }

    private static boolean isOnline(Link source) {
        return isLive(source) || (!source.connections().isEmpty() && source.nanosSinceFrame() < LONGEST_GAP);
    }
}
