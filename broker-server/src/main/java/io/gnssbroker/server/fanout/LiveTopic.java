package io.gnssbroker.server.fanout;

import io.gnssbroker.message.Catalogue;
import io.gnssbroker.route.Router;
import io.gnssbroker.route.Topic;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A topic that a source has published on: its rates, and who wants it. Owned by that source's loop. */
final class LiveTopic {
    /** Rates are taken over the last one to two of these. */
    private static final long WINDOW = TimeUnit.SECONDS.toNanos(30);

    final Topic topic;
    final String text;

    /** Settings and files may hold passwords, and are for the controller that asked for them alone. */
    private final boolean secret;

    private List<Group> route = List.of();
    private long routeVersion = -1;
    private long frames;
    private long bytes;
    private long reads;
    long last;

    private Mark older;
    private Mark newer;

    /** The counts just after a read. */
    private record Mark(long nanos, long frames, long bytes, long reads) {}

    LiveTopic(Topic topic, long now) {
        this.topic = topic;
        text = topic.toString();
        secret = Catalogue.mayHoldSecrets(topic.protocol(), topic.type());
        last = now;
        older = new Mark(now, 0, 0, 0);
        newer = older;
    }

    void count(int length, long now) {
        if (now != last) {
            if (reads == 0 || last - newer.nanos >= WINDOW) {
                Mark mark = new Mark(last, frames, bytes, reads);
                older = reads == 0 ? mark : newer;
                newer = mark;
            }
            reads++;
            last = now;
        }
        frames++;
        bytes += length;
    }

    List<Group> route(Router<Group> router, long version) {
        if (routeVersion != version && !secret) {
            routeVersion = version;
            route = router.route(topic);
            route.removeIf(group -> !group.selection.admits(topic));
        }
        return route;
    }

    TopicRate rate(long now) {
        long gaps = reads - older.reads;
        // The silence since the last frame counts only once it is longer than the usual gap.
        double seconds =
                gaps == 0 ? 0 : Math.max(last - older.nanos, now - older.nanos - (last - older.nanos) / gaps) / 1e9;
        return new TopicRate(
                topic,
                frames,
                bytes,
                seconds > 0 ? (frames - older.frames) / seconds : 0,
                seconds > 0 ? (bytes - older.bytes) / seconds : 0,
                (now - last) / 1e9);
    }
}
