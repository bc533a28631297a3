package io.gnssbroker.server.ntrip;

import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.route.Topic;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.ntrip.Survey.Flow;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A mountpoint's STR record: what its {@code table-} keys set, and for the rest what its streams show. */
final class Listing {
    private static final int MAX_MESSAGES = 64;
    private static final List<String> TEXT_FIELDS =
            List.of("place", "format", "messages", "systems", "network", "generator", "misc");

    /**
     * A mountpoint that is online.
     *
     * @param sources those that it takes from now, the preferred one first
     */
    record Entry(Listing listing, String mountpoint, Offer offer, List<Link> sources, boolean needsLogin) {}

    private final Map<String, String> fields;
    private final @Nullable Position position;
    private final boolean listed;

    private Listing(Map<String, String> fields, @Nullable Position position, boolean listed) {
        this.fields = fields;
        this.position = position;
        this.listed = listed;
    }

    static Listing read(Settings link) {
        Map<String, Function<String, String>> parsers = new TreeMap<>();
        TEXT_FIELDS.forEach(field -> parsers.put(field, text -> oneLine(text).replace(";", "\";\"")));
        parsers.put("carrier", Units.oneOf("0", "1", "2"));
        parsers.put("country", Listing::country);
        parsers.put("fee", text -> Units.bool(text) ? "Y" : "N");
        parsers.put("network-solution", text -> Units.bool(text) ? "1" : "0");
        parsers.put("bit-rate", Units.integer(0, 100_000_000).andThen(String::valueOf));
        Map<String, String> fields = new HashMap<>();
        parsers.forEach((field, parser) -> link.get("table-" + field, parser).ifPresent(set -> fields.put(field, set)));
        return new Listing(
                fields,
                link.get("table-position", text -> Position.parse(text.matches("[^,]*,[^,]*") ? text + ",0" : text))
                        .orElse(null),
                link.get("table-listed", Units::bool).orElse(true));
    }

    /** Checks a whole record from the config. */
    static String record(String text) {
        if (!oneLine(text).matches("(CAS|NET|STR);.*")) {
            throw new IllegalArgumentException("expected a list of records that begin with CAS; or NET; or STR;");
        }
        return text;
    }

    private static String oneLine(String text) {
        if (text.chars().anyMatch(Character::isISOControl)) {
            throw new IllegalArgumentException("expected one line of text");
        }
        return text;
    }

    private static String country(String text) {
        if (!text.matches("[A-Za-z]{3}")) {
            throw new IllegalArgumentException("expected a country's three letters, such as DEU");
        }
        return text.toUpperCase(Locale.ROOT);
    }

    boolean isListed() {
        return listed;
    }

    /** Returns the record, with no line end. There is a survey for each of the entry's sources. */
    String describe(Entry entry, List<Survey> surveys) {
        Offer offer = entry.offer;
        // A rover gets one base at a time.
        List<Survey> used = offer.bases().isEmpty()
                ? surveys
                : surveys.stream()
                        .filter(survey -> !survey.through(offer).isEmpty())
                        .limit(1)
                        .toList();
        List<Flow> flows =
                used.stream().flatMap(survey -> survey.through(offer).stream()).toList();
        Protocol protocol = mainProtocol(flows, offer);
        Set<Constellation> systems = systems(flows, used);
        Position at = position != null || offer.nearest() || used.size() != 1
                ? position
                : used.get(0).position();
        boolean secondBand = used.stream().anyMatch(Survey::secondBand);
        double bytes = flows.stream().mapToDouble(Flow::bytesPerSecond).sum();
        return String.join(
                ";",
                "STR",
                entry.mountpoint,
                field("place", entry.mountpoint),
                field("format", format(protocol)),
                field("messages", messages(flows, protocol)),
                field("carrier", systems.isEmpty() ? "0" : secondBand ? "2" : "1"),
                field("systems", systems.stream().map(Enum::name).collect(Collectors.joining("+"))),
                field("network", "NONE"),
                field("country", "XXX"),
                String.format(Locale.ROOT, "%.2f", at == null ? 0 : at.latitude()),
                String.format(Locale.ROOT, "%.2f", at == null ? 0 : at.longitude()),
                offer.nearest() ? "1" : "0",
                field("network-solution", "0"),
                field("generator", "gnss-broker"),
                "none",
                entry.needsLogin ? "B" : "N",
                field("fee", "N"),
                field("bit-rate", Long.toString(Math.round(bytes * Byte.SIZE))),
                field("misc", "none"));
    }

    private String field(String name, String found) {
        return fields.getOrDefault(name, found);
    }

    /** In a mixed stream, what a rover can use counts for more than what takes the most room. */
    private static Protocol mainProtocol(List<Flow> flows, Offer offer) {
        return flows.stream()
                .max(Comparator.comparing((Flow flow) -> flow.topic().protocol() == Protocol.RTCM3)
                        .thenComparing(Flow::isObservation)
                        .thenComparing(Flow::bytesPerSecond))
                .map(flow -> flow.topic().protocol())
                .orElse("sbp".equals(offer.convert()) ? Protocol.SBP : Protocol.RTCM3);
    }

    /** gpsd gives up on a name of RTCM that it does not know, and it knows this one. */
    private static String format(Protocol protocol) {
        return protocol == Protocol.RTCM3 ? "RTCM 3.2" : protocol.name();
    }

    private static Set<Constellation> systems(List<Flow> flows, List<Survey> surveys) {
        Set<Constellation> systems = EnumSet.noneOf(Constellation.class);
        for (Flow flow : flows.stream().filter(Flow::isObservation).toList()) {
            Constellation own = flow.topic().protocol() == Protocol.RTCM3
                    ? Constellation.ofRtcm(flow.topic().type())
                    : null;
            if (own != null) {
                systems.add(own);
            } else {
                surveys.forEach(survey -> systems.addAll(survey.systems()));
            }
        }
        return systems;
    }

    /** Each message with the whole seconds between two of them, once that is known. */
    private static String messages(List<Flow> flows, Protocol protocol) {
        Map<String, Double> perSecond =
                new TreeMap<>(Comparator.comparing(String::length).thenComparing(Comparator.naturalOrder()));
        flows.stream()
                .filter(flow -> flow.topic().protocol() == protocol)
                .forEach(flow -> perSecond.merge(label(flow.topic()), flow.perSecond(), Math::max));
        return perSecond.entrySet().stream()
                .filter(each -> each.getKey().matches("\\w[\\w-]*"))
                .limit(MAX_MESSAGES)
                .map(each -> each.getKey()
                        + (each.getValue() > 0 ? "(" + Math.max(1, Math.round(1 / each.getValue())) + ")" : ""))
                .collect(Collectors.joining(","));
    }

    private static String label(Topic topic) {
        return topic.protocol() == Protocol.SBP ? Integer.toString(topic.type()) : topic.message();
    }
}
