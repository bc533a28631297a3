package io.gnssbroker.server.record;

import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Scheme;
import io.gnssbroker.server.link.Transport;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;

/** Registers {@code file://PATH}, which as a source replays and as an output records. */
public final class Recordings implements Feature {
    private final Hub hub;

    public Recordings(Hub hub) {
        this.hub = hub;
    }

    @Override
    public Map<String, Scheme> schemes() {
        return Map.of("file", this::create);
    }

    private Transport create(Link link) {
        String name = link.config().url().path();
        if (name.isEmpty()) {
            throw link.settings().error("url", "name a path, such as file:///var/lib/gnss-broker or file://logs");
        }
        Path path;
        try {
            path = link.settings().resolve(name).normalize();
        } catch (InvalidPathException e) {
            throw link.settings().error("url", "this is no file name: " + e.getReason());
        }
        return link.isSource() ? new Replay(link, path, new Listeners(hub, link.name())) : new Recorder(link, path);
    }
}
