package io.gnssbroker.route;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Selects topics. {@code *} is any one level, and missing levels match everything. Protocol and message ignore case,
 * numbers may be decimal or {@code 0x} hex, and a message may be given by number. Only a filter that names
 * {@code nav} matches that protocol. Filters that differ only in case or number base are equal.
 */
public final class TopicFilter {
    /** The wildcard. */
    public static final String ANY = "*";

    /** Matches every frame that a source sends. */
    public static final TopicFilter ALL = new TopicFilter(List.of(ANY, ANY, ANY, ANY));

    private static final int MAX_LENGTH = 256;
    private static final Pattern WORD = Pattern.compile("\\*|[A-Za-z0-9._-]+");
    private static final Pattern NUMBER = Pattern.compile("[0-9]{1,9}|0[xX][0-9a-fA-F]{1,7}");

    private final List<String> levels;

    private TopicFilter(List<String> levels) {
        this.levels = levels;
    }

    /**
     * Reads a filter.
     *
     * @throws IllegalArgumentException with the cause, if it is malformed or names a message that does not exist
     */
    public static TopicFilter parse(String text) {
        if (text.length() > MAX_LENGTH) {
            throw new IllegalArgumentException("a topic filter has at most " + MAX_LENGTH + " characters");
        }
        List<String> given = List.of(text.replaceFirst("(?<=.)/$", "").split("/", -1));
        if (given.size() > 4 || !given.stream().allMatch(WORD.asMatchPredicate())) {
            throw new IllegalArgumentException(
                    "'" + text + "' is no topic filter; write SOURCE/PROTOCOL/SENDER/MESSAGE,"
                            + " with * for any one level, and leave out the last levels to match them all");
        }
        List<String> levels = new ArrayList<>(given);
        while (levels.size() < 4) {
            levels.add(ANY);
        }
        String message = decimal(levels.get(3)).toUpperCase(Locale.ROOT);
        String protocol = levels.get(1);
        if (!protocol.equals(ANY)) {
            protocol = Protocol.of(protocol).id();
            checkMessage(Protocol.of(protocol), message);
        }
        return new TopicFilter(List.of(levels.get(0), protocol, decimal(levels.get(2)), message));
    }

    /** Reads a filter of things to leave out, where a bare number means that message from anywhere. */
    public static TopicFilter parseExclusion(String text) {
        return parse(NUMBER.matcher(text).matches() ? "*/*/*/" + text : text);
    }

    private static void checkMessage(Protocol protocol, String message) {
        if (message.equals(ANY) || NUMBER.matcher(message).matches()) {
            return;
        }
        boolean known = switch (protocol) {
            case NMEA -> true;
            case RAW -> message.equals(Topic.ABSENT);
            case NAV -> message.equals("FIX") || message.equals("SKY");
            default -> Catalogue.type(protocol, message) != Frame.NONE;
        };
        if (!known) {
            throw new IllegalArgumentException(protocol.id() + " has no message named '" + message
                    + "'; check the spelling, or give the message's number");
        }
    }

    private static String decimal(String level) {
        if (!NUMBER.matcher(level).matches()) {
            return level;
        }
        boolean hex = level.regionMatches(true, 0, "0x", 0, 2);
        return Integer.toString(hex ? Integer.parseInt(level.substring(2), 16) : Integer.parseInt(level));
    }

    /** Returns every filter that matches {@code topic}: at most 24. */
    static List<TopicFilter> allMatching(Topic topic) {
        String protocol = topic.protocol().id();
        List<String> protocols = topic.protocol() == Protocol.NAV ? List.of(protocol) : List.of(protocol, ANY);
        List<String> senders = List.of(decimal(topic.sender()), ANY);
        List<String> messages =
                List.of(decimal(topic.message()).toUpperCase(Locale.ROOT), Integer.toString(topic.type()), ANY);
        List<TopicFilter> filters = new ArrayList<>();
        for (String source : List.of(topic.source(), ANY)) {
            for (String eachProtocol : protocols) {
                for (String sender : senders) {
                    for (String message : messages) {
                        filters.add(new TopicFilter(List.of(source, eachProtocol, sender, message)));
                    }
                }
            }
        }
        return filters;
    }

    /** Returns the source's name, or {@link #ANY}. */
    public String source() {
        return levels.get(0);
    }

    /** Returns the protocol's id, or {@link #ANY}. */
    public String protocol() {
        return levels.get(1);
    }

    /** Returns the sender, in decimal if it is a number, or {@link #ANY}. */
    public String sender() {
        return levels.get(2);
    }

    /** Returns the message's name in capitals, or its decimal type, or {@link #ANY}. */
    public String message() {
        return levels.get(3);
    }

    public boolean matches(Topic topic) {
        return (topic.protocol() != Protocol.NAV || !protocol().equals(ANY)) && covers(topic);
    }

    /** Like {@link #matches}, but a wildcard protocol takes in {@code nav} too, as a right or an exclusion should. */
    public boolean covers(Topic topic) {
        return admits(source(), topic.source())
                && admits(protocol(), topic.protocol().id())
                && (admits(sender(), topic.sender()) || sender().equals(decimal(topic.sender())))
                && (message().equalsIgnoreCase(topic.message())
                        || admits(message(), Integer.toString(topic.type()))
                        || message().equals(decimal(topic.message())));
    }

    private static boolean admits(String level, String value) {
        return level.equals(ANY) || level.equals(value);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof TopicFilter filter && levels.equals(filter.levels);
    }

    @Override
    public int hashCode() {
        return levels.hashCode();
    }

    /** Returns the shortest way to write this filter. */
    @Override
    public String toString() {
        int count = levels.size();
        while (count > 1 && levels.get(count - 1).equals(ANY)) {
            count--;
        }
        return String.join("/", levels.subList(0, count));
    }
}
