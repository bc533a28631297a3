package io.gnssbroker.server.watch;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.relay.Request;
import io.gnssbroker.route.TopicFilter;

/**
 * How a source is used as a base, which decides what counts as wrong with it.
 *
 * @param named whether anything takes corrections from it by name
 * @param unpinned whether any of those leaves the choice of sender to the broker
 * @param keepsSender whether any gets SBP under the sender id it came with
 * @param converted whether any has it converted
 */
public record Demand(boolean named, boolean unpinned, boolean keepsSender, boolean converted) {
    /** Nobody names the source. If its stream shows it to be a base all the same, it is judged as it comes. */
    public static final Demand NONE = new Demand(false, true, true, false);

    /** A base that is relayed unchanged. */
    public static final Demand PLAIN = new Demand(true, true, true, false);

    static Demand of(Request request, TopicFilter base) {
        String convert = request.shape().convert();
        int sender = request.shape().sender();
        return new Demand(
                true,
                base.sender().equals(TopicFilter.ANY),
                (sender == Frame.NONE || sender == 0) && (convert == null || convert.equals("sbp")),
                convert != null);
    }

    Demand and(Demand other) {
        return new Demand(
                true, unpinned || other.unpinned, keepsSender || other.keepsSender, converted || other.converted);
    }
}
