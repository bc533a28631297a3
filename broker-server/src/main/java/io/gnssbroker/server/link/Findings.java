package io.gnssbroker.server.link;

import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What is wrong with one link right now, by code. Each is logged when it rises and clears. Safe for any thread. */
public final class Findings {
    private static final Logger LOG = LoggerFactory.getLogger(Findings.class);

    private final String link;
    private final Map<String, String> messages = new TreeMap<>();

    Findings(String link) {
        this.link = link;
    }

    /** Raises a finding, or updates its message, which says in plain words what is wrong and what to do. */
    public synchronized void raise(String code, String message) {
        if (messages.put(code, message) == null) {
            LOG.warn("{}: {} [{}]", link, message, code);
        }
    }

    public synchronized void clear(String code) {
        if (messages.remove(code) != null) {
            LOG.info("{}: cleared [{}]", link, code);
        }
    }

    /** Returns the messages by code. */
    public synchronized Map<String, String> current() {
        return new TreeMap<>(messages);
    }
}
