package io.gnssbroker.server.stream;

import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.fanout.Selection;
import io.gnssbroker.server.fanout.Subscriber;
import io.gnssbroker.server.http.Json;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;

/** Carries out one client's subscribe and unsubscribe requests, and answers them in order. Owned by its loop. */
final class TopicRequests {
    private static final int MAX_WAITING = 1024;

    private final Channel channel;
    private final Subscriber subscriber;
    private final int maxFilters;
    private final Queue<String> waiting = new ArrayDeque<>(1);

    /** Each filter as the client wrote it. */
    private Map<TopicFilter, String> filters;

    private boolean changing;

    TopicRequests(Channel channel, Subscriber subscriber, Map<TopicFilter, String> filters, int maxFilters) {
        this.channel = channel;
        this.subscriber = subscriber;
        this.filters = filters;
        this.maxFilters = maxFilters;
    }

    /**
     * Adds filters to a client's.
     *
     * @throws IllegalArgumentException for a bad one, or too many
     */
    static void add(Map<TopicFilter, String> filters, List<String> texts, int maxFilters) {
        for (String text : texts) {
            filters.putIfAbsent(TopicFilter.parse(text), text);
            if (filters.size() > maxFilters) {
                throw new IllegalArgumentException("a client may have at most " + maxFilters + " filters");
            }
        }
    }

    static void refuse(Channel channel, String message) {
        notify(channel, "error", "message", message);
    }

    void accept(String request) {
        if (waiting.size() == MAX_WAITING) {
            channel.close();
            return;
        }
        waiting.add(request);
        work();
    }

    private void work() {
        while (!changing && !waiting.isEmpty()) {
            try {
                change(read(waiting.remove()));
            } catch (IllegalArgumentException e) {
                refuse(channel, String.valueOf(e.getMessage()));
            }
        }
    }

    private Map<TopicFilter, String> read(String text) {
        Map<String, Object> request = Json.readObject(text);
        if (request.isEmpty() || !Set.of("subscribe", "unsubscribe").containsAll(request.keySet())) {
            throw new IllegalArgumentException("expected {\"subscribe\":[...]} or {\"unsubscribe\":[...]}");
        }
        Map<TopicFilter, String> wanted = new LinkedHashMap<>(filters);
        texts(request, "unsubscribe").forEach(each -> wanted.remove(TopicFilter.parse(each)));
        add(wanted, texts(request, "subscribe"), maxFilters);
        return wanted;
    }

    private static List<String> texts(Map<String, Object> request, String key) {
        if (request.getOrDefault(key, List.of()) instanceof List<?> list
                && list.stream().allMatch(String.class::isInstance)) {
            return list.stream().map(String.class::cast).toList();
        }
        throw new IllegalArgumentException(key + " takes a list of topic filters");
    }

    private void change(Map<TopicFilter, String> wanted) {
        Selection old = subscriber.selection();
        filters = wanted;
        changing = true;
        subscriber.change(
                new Selection(Set.copyOf(wanted.keySet()), old.exclude(), old.readable(), old.format()), () -> {
                    notify(channel, "subscribed", "topics", List.copyOf(wanted.values()));
                    changing = false;
                    work();
                });
    }

    private static void notify(Channel channel, String event, String key, Object value) {
        Map<String, Object> notice = new LinkedHashMap<>();
        notice.put("event", event);
        notice.put(key, value);
        channel.writeAndFlush(new TextWebSocketFrame(Unpooled.wrappedBuffer(Json.write(notice))));
    }
}
