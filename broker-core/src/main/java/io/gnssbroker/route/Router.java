package io.gnssbroker.route;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Finds who wants a topic. It looks up the few filters that could match, so its cost does not depend on how many
 * others there are. Safe for any thread.
 *
 * @param <T> the subscribers
 */
public final class Router<T> {
    private final Map<TopicFilter, Set<T>> subscribers = new ConcurrentHashMap<>();
    private final AtomicLong version = new AtomicLong();

    public synchronized void add(TopicFilter filter, T subscriber) {
        subscribers.computeIfAbsent(filter, f -> ConcurrentHashMap.newKeySet()).add(subscriber);
        version.incrementAndGet();
    }

    public synchronized void remove(TopicFilter filter, T subscriber) {
        subscribers.computeIfPresent(filter, (f, set) -> set.remove(subscriber) && set.isEmpty() ? null : set);
        version.incrementAndGet();
    }

    /** Returns a number that grows with every change. A route found after reading it holds until it grows. */
    public long version() {
        return version.get();
    }

    /** Returns the subscribers with a filter that matches, each once. */
    public List<T> route(Topic topic) {
        Set<T> found = new LinkedHashSet<>();
        for (TopicFilter filter : TopicFilter.allMatching(topic)) {
            found.addAll(subscribers.getOrDefault(filter, Set.of()));
        }
        return new ArrayList<>(found);
    }
}
