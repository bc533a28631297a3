package io.gnssbroker.server.cluster;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.route.Topic;
import io.gnssbroker.server.fanout.TopicRate;
import io.gnssbroker.server.http.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What other brokers need to know of a source while none of its frames cross.
 *
 * @param keys the link keys that say how to read its frames
 */
record Description(
        String instance, String source, Map<String, String> keys, List<Stream> streams, List<TopicRate> rates) {
    /**
     * One connection of the source.
     *
     * @param greeting its station messages, in base64
     */
    record Stream(long id, String peer, String greeting) {}

    byte[] toJson() {
        return Json.write(Map.of(
                "instance", instance,
                "source", source,
                "keys", keys,
                "streams",
                        streams.stream()
                                .map(each -> Map.of("id", each.id, "peer", each.peer, "greeting", each.greeting))
                                .toList(),
                "topics", rates.stream().map(Description::row).toList()));
    }

    private static List<Object> row(TopicRate rate) {
        Topic topic = rate.topic();
        return List.of(
                topic.protocol().id(),
                topic.sender(),
                topic.message(),
                topic.type(),
                rate.frames(),
                rate.bytes(),
                (float) rate.framesPerSecond(),
                (float) rate.bytesPerSecond(),
                (float) rate.age());
    }

    /**
     * Reads what {@link #toJson} wrote.
     *
     * @throws RuntimeException for anything else
     */
    static Description of(Map<?, ?> json) {
        String source = field(json, "source", String.class);
        Map<String, String> keys = new LinkedHashMap<>();
        ((Map<?, ?>) field(json, "keys", Map.class)).forEach((key, value) -> keys.put((String) key, (String) value));
        List<Stream> streams = new ArrayList<>();
        for (Object each : field(json, "streams", List.class)) {
            Map<?, ?> stream = (Map<?, ?>) each;
            streams.add(new Stream(
                    field(stream, "id", Number.class).longValue(),
                    field(stream, "peer", String.class),
                    field(stream, "greeting", String.class)));
        }
        List<TopicRate> rates = new ArrayList<>();
        for (Object each : field(json, "topics", List.class)) {
            List<?> row = (List<?>) each;
            Topic topic = new Topic(
                    source,
                    Protocol.of((String) row.get(0)),
                    (String) row.get(1),
                    (String) row.get(2),
                    Math.max(Frame.NONE, number(row, 3).intValue()));
            rates.add(new TopicRate(
                    topic,
                    number(row, 4).longValue(),
                    number(row, 5).longValue(),
                    number(row, 6).doubleValue(),
                    number(row, 7).doubleValue(),
                    number(row, 8).doubleValue()));
        }
        return new Description(field(json, "instance", String.class), source, keys, streams, rates);
    }

    static <T> T field(Map<?, ?> json, String key, Class<T> type) {
        Object value = json.get(key);
        if (!type.isInstance(value)) {
            throw new IllegalArgumentException("'" + key + "' is missing or is no " + type.getSimpleName());
        }
        return type.cast(value);
    }

    private static Number number(List<?> row, int index) {
        return (Number) row.get(index);
    }
}
