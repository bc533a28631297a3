package io.gnssbroker.server.auth;

import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.link.Link;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns of listeners through which anyone on the network could write to a receiver. Owned by whoever reloads. */
final class Exposure {
    private static final Logger LOG = LoggerFactory.getLogger(Exposure.class);
    private static final Set<String> WITHOUT_LOGIN = Set.of("tcp-listen", "udp-listen");

    private Set<Link> warnedOf = Set.of();

    /** Throws for a login on a listener that cannot ask for one, which would only look safe. */
    static void rejectUselessLogin(Link link) {
        String scheme = link.config().url().scheme();
        if (WITHOUT_LOGIN.contains(scheme) && hasAny(link, "user", "password", "password-hash")) {
            throw link.settings()
                    .error(
                            "url",
                            "a " + scheme + " link has no way to ask for a user or a password; limit who may connect"
                                    + " with 'allow', or use ntrip-listen");
        }
    }

    /** Warns once of each such link. */
    void review(List<Link> links, Users users) {
        Set<String> bases = links.stream()
                .filter(link -> hasAny(link, "corrections"))
                .flatMap(link -> link.settings().list("corrections", base -> base.split("/", 2)[0]).stream())
                .collect(Collectors.toSet());
        boolean anyBase = bases.contains(LinkConfig.NEAREST) || bases.contains(TopicFilter.ANY);
        Set<Link> exposed = new HashSet<>();
        for (Link link : links) {
            boolean writes = link.isSource() ? anyBase || bases.contains(link.name()) : hasAny(link, "control");
            if (writes && isOpen(link, users) && exposed.add(link) && !warnedOf.contains(link)) {
                LOG.warn(
                        "{}: anyone who can reach {} can send {}; add 'allow', or listen on 127.0.0.1",
                        link.name(),
                        link.config().url(),
                        link.isSource() ? "corrections to rovers" : "commands to a receiver");
            }
        }
        warnedOf = exposed;
    }

    private static boolean isOpen(Link link, Users users) {
        String scheme = link.config().url().scheme();
        if (!scheme.endsWith("-listen")
                || hasAny(link, "allow", "password", "password-hash")
                || link.config().address(0).isLoopback()) {
            return false;
        }
        if (WITHOUT_LOGIN.contains(scheme) || !users.areConfigured()) {
            return true;
        }
        return link.isSource()
                ? users.anonymous().rights().mayPublish(link.name())
                : users.anonymous()
                        .rights()
                        .mayControl(link.settings().text("control").orElse(""));
    }

    /** Unlike {@code Settings.has}, this does not make a key known on links that have no use for it. */
    private static boolean hasAny(Link link, String... keys) {
        return Stream.of(keys).anyMatch(link.settings().keys()::contains);
    }
}
