package io.gnssbroker.server.fanout;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.relay.Kind;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Subscribes each client of an output to the output's topics. */
final class TopicOutput implements Attachment {
    /** A line that cannot keep up would otherwise spend many minutes on a mebibyte of old frames. */
    private static final long LINE_BACKLOG_SECONDS = 5;

    private static final long MIN_LINE_BACKLOG = 16 * 1024;

    private final Fanout fanout;
    private final Set<TopicFilter> topics;
    private final Set<TopicFilter> exclude;
    private final Selection.Format format;
    private final Optional<Long> maxBacklog;

    private TopicOutput(Fanout fanout, Link link, List<TopicFilter> topics, Selection.Format format) {
        this.fanout = fanout;
        this.topics = Set.copyOf(topics);
        this.format = format;
        exclude = exclusions(link.settings());
        maxBacklog = link.settings().get("max-backlog", Units::size);
    }

    /** Returns null for an output that takes only corrections. */
    static @Nullable TopicOutput read(Fanout fanout, Link link) {
        Settings settings = link.settings();
        List<TopicFilter> topics = settings.list("topics", TopicFilter::parse);
        boolean json =
                settings.get("format", Units.oneOf("raw", "json")).orElse("raw").equals("json");
        boolean payload = settings.get("payload", Units::bool).orElse(false);
        if (json && settings.has("corrections")) {
            throw settings.error("format", "corrections are sent as bytes; use 'topics' for JSON");
        }
        if (payload && !json) {
            throw settings.error("payload", "this goes with 'format: json'");
        }
        if (!settings.has("topics")) {
            if (settings.has("corrections")) {
                return null;
            }
            topics = List.of(TopicFilter.ALL);
        } else if (topics.isEmpty() && !settings.has("control")) {
            throw settings.error("topics", "name at least one filter, or leave the key out for everything");
        }
        for (TopicFilter filter : topics) {
            if (filter.protocol().equals(Protocol.NAV.id()) && !json) {
                throw settings.error("topics", "nav messages exist as JSON only; add 'format: json'");
            }
            if (!filter.source().equals(TopicFilter.ANY)) {
                link.names(filter.source(), "topics");
            }
        }
        Selection.Format format =
                payload ? Selection.Format.JSON_WITH_PAYLOAD : json ? Selection.Format.JSON : Selection.Format.RAW;
        return new TopicOutput(fanout, link, topics, format);
    }

    /** What also comes as a correction is left to the relay, so that no frame is sent twice or from a second base. */
    private static Set<TopicFilter> exclusions(Settings settings) {
        Set<TopicFilter> exclude = new HashSet<>(settings.list("exclude", TopicFilter::parseExclusion));
        for (TopicFilter base : settings.list("corrections", TopicFilter::parse)) {
            exclude.addAll(Kind.topicsOf(base.source().equals(LinkConfig.NEAREST) ? TopicFilter.ANY : base.source()));
        }
        return Set.copyOf(exclude);
    }

    @Override
    public void connected(Connection connection) {
        Peer peer = connection.peer();
        long usual = peer.bytesPerSecond() == 0
                ? Fanout.DEFAULT_MAX_BACKLOG
                : Math.max(MIN_LINE_BACKLOG, LINE_BACKLOG_SECONDS * peer.bytesPerSecond());
        Set<TopicFilter> wanted = Set.copyOf(connection.narrow(topics));
        fanout.subscribe(
                connection, new Selection(wanted, exclude, peer.rights().read(), format), maxBacklog.orElse(usual));
    }
}
