package io.gnssbroker.route;

import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.EventExecutor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Listeners that all get the same messages, grouped by event loop so that a message crosses to each loop once.
 * Messages from one thread keep their order.
 *
 * @param <M> the messages, which listeners only borrow
 */
public final class Audience<M> {
    /** Few enough that what they have touched is still in the processor's cache when they flush. */
    private static final int AT_ONCE = 128;

    /**
     * A listener that does its system call apart from its deciding. Code that runs between two system calls finds the
     * processor's caches and predictors cold, so a run of listeners all decide first, and then all flush.
     */
    public interface Listener<M> extends Consumer<M> {
        /** Follows each message, while that is still borrowed, even if a listener has thrown. It must not throw. */
        default void flush() {}
    }

    private final List<Section<M>> sections = new CopyOnWriteArrayList<>();

    /** Adds a listener, which may be a {@link Listener}. Call it on {@code loop}, where the listener will be called. */
    public void add(EventExecutor loop, Consumer<M> listener) {
        Section<M> section = sectionOf(loop);
        if (section == null) {
            section = new Section<>(loop);
            sections.add(section);
        }
        section.listeners.put(listener, listener instanceof Listener<M> flushing ? flushing : listener::accept);
        section.snapshot = null;
    }

    /** Removes a listener. Call it on {@code loop}; a message being handed round there may still reach it. */
    public void remove(EventExecutor loop, Consumer<M> listener) {
        Section<M> section = sectionOf(loop);
        if (section != null && section.listeners.remove(listener) != null) {
            section.snapshot = null;
            if (section.listeners.isEmpty()) {
                sections.remove(section);
            }
        }
    }

    public boolean isEmpty() {
        return sections.isEmpty();
    }

    /** Gives a message to every listener, retaining it for other loops if it is reference-counted. */
    public void tell(M message) {
        Section<M> local = null;
        for (Section<M> section : sections) {
            if (section.loop.inEventLoop() && local == null) {
                local = section;
            } else if (!section.loop.isShuttingDown()) {
                ReferenceCountUtil.retain(message);
                section.loop.execute(() -> section.tellAndRelease(message));
            }
        }
        // Last, so that the other loops work meanwhile.
        if (local != null) {
            local.tell(message);
        }
    }

    private @Nullable Section<M> sectionOf(EventExecutor loop) {
        for (Section<M> section : sections) {
            if (section.loop == loop) {
                return section;
            }
        }
        return null;
    }

    /** The listeners of one loop, which alone touches them. */
    private static final class Section<M> {
        final EventExecutor loop;
        final Map<Consumer<M>, Listener<M>> listeners = new LinkedHashMap<>();

        /** Iterated in place of the map, which a listener may change by leaving. */
        @Nullable
        List<Listener<M>> snapshot;

        Section(EventExecutor loop) {
            this.loop = loop;
        }

        void tell(M message) {
            if (snapshot == null) {
                snapshot = List.copyOf(listeners.values());
            }
            List<Listener<M>> all = snapshot;
            for (int from = 0; from < all.size(); from += AT_ONCE) {
                int to = Math.min(from + AT_ONCE, all.size());
                try {
                    for (int i = from; i < to; i++) {
                        all.get(i).accept(message);
                    }
                } finally {
                    for (int i = from; i < to; i++) {
                        all.get(i).flush();
                    }
                }
            }
        }

        void tellAndRelease(M message) {
            try {
                tell(message);
            } finally {
                ReferenceCountUtil.release(message);
            }
        }
    }
}
