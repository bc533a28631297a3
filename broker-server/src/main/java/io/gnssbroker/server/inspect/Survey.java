package io.gnssbroker.server.inspect;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.relay.Headers;
import io.gnssbroker.relay.Kind;
import io.gnssbroker.route.Topic;
import io.gnssbroker.server.watch.BaseCheck;
import io.gnssbroker.server.watch.Code;
import io.gnssbroker.server.watch.Demand;
import io.gnssbroker.server.watch.LineCheck;
import io.gnssbroker.server.watch.Stations;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sums up one stream. Times are nanoseconds of any monotonic clock, and it belongs to one thread. */
final class Survey {
    /** Frames of further topics count in the totals only. */
    private static final int MAX_TOPICS = 16_384;

    private static final long JUDGING_PERIOD = TimeUnit.SECONDS.toNanos(1);

    /**
     * The result. Rates are NaN where the stream is too short to tell.
     *
     * @param seconds how long the stream lasted; NaN if it tells no time
     * @param findings messages by code
     */
    record Summary(
            String input,
            double seconds,
            LineCheck.Counts totals,
            long bytesSkipped,
            List<Sender> senders,
            List<Message> messages,
            Map<String, String> findings) {}

    record Sender(
            Protocol protocol,
            String id,
            long frames,
            long bytes,
            @Nullable Position position) {}

    record Message(Topic topic, long frames, long bytes, double framesPerSecond) {}

    private static final class Tally {
        long frames;
        long bytes;

        @Nullable
        Position position;
    }

    private final Stations stations = new Stations();
    private final BaseCheck base;
    private final Demand demand;
    private final Map<Topic, Tally> topics = new HashMap<>();
    private final Map<Code, String> passing = new EnumMap<>(Code.class);
    private long frames;
    private long frameBytes;
    private long judged;
    private long now;

    Survey(Demand demand, boolean positionSupplied) {
        this.demand = demand;
        base = new BaseCheck(stations, positionSupplied);
    }

    /** Returns what takes the frames of one connection, which it only borrows. */
    Consumer<Frame> connect(Consumer<Runnable> onClose) {
        Stations.Input input = stations.connect();
        onClose.accept(input::close);
        return frame -> {
            input.accept(frame, now);
            count(frame);
        };
    }

    /** Sets the time of the frames that follow. */
    void advanceTo(long nanos) {
        if (frames > 0 && nanos - judged >= JUDGING_PERIOD) {
            judged = nanos;
            base.judgeContents(demand, now, passing);
        }
        now = nanos;
    }

    private void count(Frame frame) {
        frames++;
        frameBytes += frame.length();
        Tally tally = topics.computeIfAbsent(Topic.of("", frame), t -> topics.size() < MAX_TOPICS ? new Tally() : null);
        if (tally != null) {
            tally.frames++;
            tally.bytes += frame.length();
            if (Kind.of(frame) == Kind.POSITION) {
                tally.position = Headers.position(frame);
            }
        }
    }

    /** Returns whether something is missing that may yet come. */
    boolean lacksSomething() {
        Map<Code, String> gaps = new EnumMap<>(Code.class);
        base.judgeWhole(demand, gaps);
        return !gaps.isEmpty();
    }

    Summary finish(String input, double seconds, long bytesSkipped, long checksumFailures, boolean connected) {
        LineCheck.Counts totals = new LineCheck.Counts(now, frameBytes + bytesSkipped, frames, checksumFailures);
        Map<Code, String> found = new EnumMap<>(passing);
        LineCheck.judgeWhole(totals, connected, found);
        base.judgeContents(demand, now, found);
        base.judgeWhole(demand, found);
        Map<String, String> findings = new LinkedHashMap<>();
        found.forEach((code, message) -> findings.put(code.id(), message));

        List<Topic> sorted = new ArrayList<>(topics.keySet());
        sorted.sort(Comparator.comparing(Topic::protocol)
                .thenComparing(topic -> topic.sender().length())
                .thenComparing(Topic::sender)
                .thenComparing(Topic::type)
                .thenComparing(Topic::message));
        Map<String, Sender> senders = new LinkedHashMap<>();
        List<Message> messages = new ArrayList<>();
        for (Topic topic : sorted) {
            Tally tally = topics.getOrDefault(topic, new Tally());
            messages.add(new Message(topic, tally.frames, tally.bytes, tally.frames / seconds));
            senders.merge(
                    topic.protocol() + "/" + topic.sender(),
                    new Sender(topic.protocol(), topic.sender(), tally.frames, tally.bytes, tally.position),
                    (a, b) -> new Sender(
                            a.protocol,
                            a.id,
                            a.frames + b.frames,
                            a.bytes + b.bytes,
                            b.position != null ? b.position : a.position));
        }
        return new Summary(input, seconds, totals, bytesSkipped, List.copyOf(senders.values()), messages, findings);
    }
}
