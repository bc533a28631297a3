package io.gnssbroker.server.fanout;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.Topic;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The topics of one source. Past its bound, the one not heard for longest is forgotten. Owned by the source's loop. */
final class TopicTable {
    private static final int MAX_TOPICS = 16_384;

    /** A binary frame's topic is known from its header, with no text to put together. */
    private record Header(Protocol protocol, int sender, int type) {}

    private final String source;
    private final Map<Object, LiveTopic> topics = new LinkedHashMap<>(16, 0.75f, true);

    TopicTable(String source) {
        this.source = source;
    }

    LiveTopic of(Frame frame, long now) {
        if (frame.protocol() == Protocol.NMEA) {
            return of(Topic.of(source, frame), now);
        }
        Header header = new Header(frame.protocol(), frame.sender(), frame.type());
        LiveTopic known = topics.get(header);
        return known != null ? known : add(header, Topic.of(source, frame), now);
    }

    LiveTopic of(Topic topic, long now) {
        LiveTopic known = topics.get(topic);
        return known != null ? known : add(topic, topic, now);
    }

    List<TopicRate> rates(long now) {
        return topics.values().stream().map(topic -> topic.rate(now)).toList();
    }

    private LiveTopic add(Object key, Topic topic, long now) {
        if (topics.size() == MAX_TOPICS) {
            topics.remove(topics.keySet().iterator().next());
        }
        LiveTopic added = new LiveTopic(topic, now);
        topics.put(key, added);
        return added;
    }
}
