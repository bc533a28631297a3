package io.gnssbroker.server.ntrip;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.relay.Intake;
import io.gnssbroker.relay.Kind;
import io.gnssbroker.route.Topic;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.corrections.Corrections;
import io.gnssbroker.server.fanout.Publisher;
import io.gnssbroker.server.fanout.TopicRate;
import io.gnssbroker.server.link.Link;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one source is sending, at one moment.
 *
 * @param position where the stream says its base is; never a rover's own position
 */
record Survey(
        String source,
        List<TopicRate> rates,
        Set<Constellation> systems,
        boolean secondBand,
        @Nullable Position position) {
    /** A message not heard for this many seconds is no longer in the stream. */
    private static final double FORGOTTEN = 120;

    private static final int SBP_POSITION = 0x48;
    private static final int SBP_BIASES = 0x75;

    /**
     * One kind of message that an output sends.
     *
     * @param kind null if it is no correction
     * @param perSecond 0 if it is not known
     */
    record Flow(Topic topic, @Nullable Kind kind, double perSecond, double bytesPerSecond) {
        boolean isObservation() {
            return kind == Kind.OBSERVATION;
        }
    }

    /** Call it on the source's loop. */
    static Survey of(Link source) {
        Signals signals =
                source.attachment(Observer.class).map(Observer::signals).orElseGet(Signals::new);
        // Another broker's source sends no frames here until a rover asks, so it is taken for a usual base.
        boolean unseen = signals.systems().isEmpty();
        return new Survey(
                source.name(),
                source.attachment(Publisher.class).map(Publisher::rates).orElse(List.of()),
                unseen ? Set.of(Constellation.GPS) : signals.systems(),
                unseen || signals.hasSecondBand(),
                Corrections.intakeOf(source).map(Intake::position).orElse(null));
    }

    /** Returns what an output makes of this source. For converted corrections it is an estimate. */
    List<Flow> through(Offer offer) {
        List<Flow> asTheyAre = new ArrayList<>();
        List<Flow> corrections = new ArrayList<>();
        for (TopicRate rate : rates) {
            if (rate.age() > FORGOTTEN) {
                continue;
            }
            Topic topic = rate.topic();
            Flow flow = new Flow(topic, kindOf(topic), rate.framesPerSecond(), rate.bytesPerSecond());
            boolean isCorrection = flow.kind != null && (topic.protocol() != Protocol.UBX || offer.convert() != null);
            if (isCorrection && offer.bases().stream().anyMatch(base -> isOf(base, topic))) {
                corrections.add(flow);
            } else if (offer.topics().stream().anyMatch(filter -> filter.matches(topic))) {
                asTheyAre.add(flow);
            }
        }
        String target = offer.convert();
        Stream<Flow> shaped = target == null ? corrections.stream() : converted(corrections, target);
        return Stream.concat(shaped.map(flow -> thinned(flow, offer.interval())), asTheyAre.stream())
                .filter(flow -> offer.exclude().stream().noneMatch(filter -> filter.covers(flow.topic)))
                .toList();
    }

    /** A base pinned to one station still has its ephemerides, which name none. */
    private static boolean isOf(TopicFilter base, Topic topic) {
        return base.covers(topic)
                || (topic.sender().equals(Topic.ABSENT)
                        && base.source().equals(topic.source())
                        && base.protocol().equals(topic.protocol().id()));
    }

    /** Judges a topic by a blank frame of its type. */
    private static @Nullable Kind kindOf(Topic topic) {
        return switch (topic.protocol()) {
            case SBP -> Kind.of(Frames.sbp(topic.type(), 1, Unpooled.EMPTY_BUFFER));
            case RTCM3 ->
                topic.type() == Frame.NONE
                        ? null
                        : Kind.of(Frames.rtcm3(Unpooled.buffer(2).writeShort(topic.type() << 4)));
            case UBX -> topic.type() == Signals.UBX_RAWX ? Kind.OBSERVATION : null;
            default -> null;
        };
    }

    private static Flow thinned(Flow flow, double interval) {
        double kept = flow.isObservation() && flow.perSecond * interval > 1 ? 1 / (flow.perSecond * interval) : 1;
        return new Flow(flow.topic, flow.kind, flow.perSecond * kept, flow.bytesPerSecond * kept);
    }

    private Stream<Flow> converted(List<Flow> corrections, String target) {
        Protocol protocol = target.equals("sbp") ? Protocol.SBP : Protocol.RTCM3;
        boolean compact = target.endsWith("msm4");
        return corrections.stream().flatMap(flow -> {
            if (flow.topic.protocol() == protocol && !(compact && flow.isObservation())) {
                return Stream.of(flow);
            }
            List<Integer> types = typesFor(flow, protocol, compact ? 4 : 7);
            return types.stream().map(type -> {
                int sender = flow.topic.sender().matches("[0-9]+") ? Integer.parseInt(flow.topic.sender()) : Frame.NONE;
                Topic topic = Topic.of(source, protocol, sender, type);
                double growth = flow.isObservation() ? signalBytes(topic) / signalBytes(flow.topic) : 1;
                return new Flow(topic, flow.kind, flow.perSecond, flow.bytesPerSecond * growth / types.size());
            });
        });
    }

    private List<Integer> typesFor(Flow flow, Protocol protocol, int msm) {
        boolean toSbp = protocol == Protocol.SBP;
        Topic topic = flow.topic;
        if (flow.kind == Kind.OBSERVATION) {
            Constellation own = topic.protocol() == Protocol.RTCM3 ? Constellation.ofRtcm(topic.type()) : null;
            Stream<Constellation> observed = own != null ? Stream.of(own) : systems.stream();
            return toSbp
                    ? List.of(Signals.SBP_OBS)
                    : observed.map(system -> system.msm + msm).toList();
        }
        if (flow.kind == Kind.POSITION) {
            return List.of(toSbp ? SBP_POSITION : 1005);
        }
        if (topic.type() == (toSbp ? 1230 : SBP_BIASES)) {
            return List.of(toSbp ? SBP_BIASES : 1230);
        }
        Constellation orbits = Constellation.ofEphemeris(topic);
        return orbits == null || orbits == Constellation.SBAS || orbits == Constellation.IRS
                ? List.of()
                : List.of(toSbp ? orbits.sbpEphemeris : orbits.rtcmEphemeris);
    }

    /** Returns about how many bytes an observation message takes for one signal, with its share of the headers. */
    private static double signalBytes(Topic topic) {
        return switch (topic.protocol()) {
            case SBP -> 18.5;
            case UBX -> 33;
            default -> topic.type() <= 1012 || topic.type() % 10 <= 4 ? 9 : topic.type() % 10 == 7 ? 14 : 11.5;
        };
    }
}
