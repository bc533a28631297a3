package io.gnssbroker.server.watch;

import io.gnssbroker.server.link.Link;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Keeps a link's findings in step with what one check says. It is used by one thread at a time. */
final class Verdicts {
    private final Link link;
    private final List<Code> ignored;
    private final Set<Code> raised = EnumSet.noneOf(Code.class);

    Verdicts(Link link) {
        this.link = link;
        ignored = ignoredBy(link);
    }

    static List<Code> ignoredBy(Link link) {
        return link.settings().list("ignore-findings", Code::of);
    }

    /** Raises these, and clears those that it raised before and are not among them. */
    void show(Map<Code, String> found) {
        for (Code code : raised) {
            if (!found.containsKey(code)) {
                link.findings().clear(code.id());
            }
        }
        raised.clear();
        found.forEach((code, message) -> {
            if (!ignored.contains(code)) {
                link.findings().raise(code.id(), message);
                raised.add(code);
            }
        });
    }
}
