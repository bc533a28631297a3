package io.gnssbroker.route;

import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.EventExecutor;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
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
    private final List<Section<M>> sections = new CopyOnWriteArrayList<>();

    /** Adds a listener. Call it on {@code loop}, where the listener will be called. */
    public void add(EventExecutor loop, Consumer<M> listener) {
        Section<M> section = sectionOf(loop);
        if (section == null) {
            section = new Section<>(loop);
            sections.add(section);
        }
        section.listeners.add(listener);
        section.snapshot = null;
    }

    /** Removes a listener. Call it on {@code loop}; a message being handed round there may still reach it. */
    public void remove(EventExecutor loop, Consumer<M> listener) {
        Section<M> section = sectionOf(loop);
        if (section != null && section.listeners.remove(listener)) {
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
        final Set<Consumer<M>> listeners = new LinkedHashSet<>();

        /** Iterated in place of the set, which a listener may change by leaving. */
        @Nullable
        List<Consumer<M>> snapshot;

        Section(EventExecutor loop) {
            this.loop = loop;
        }

        void tell(M message) {
            if (snapshot == null) {
                snapshot = List.copyOf(listeners);
            }
            for (Consumer<M> listener : snapshot) {
                listener.accept(message);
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
