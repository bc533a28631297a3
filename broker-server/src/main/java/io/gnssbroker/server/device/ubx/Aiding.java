package io.gnssbroker.server.device.ubx;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.device.talk.Progress;
import io.gnssbroker.server.device.talk.Question;
import io.gnssbroker.server.device.talk.Window;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes what a receiver knows of the GPS sky, and gives it back for a quick start. It belongs to one thread. */
public final class Aiding {
    private static final String INI = "AID-INI";

    /** The order in which a receiver wants them. */
    private static final List<Integer> ORDER =
            Stream.of(INI, "AID-EPH", "AID-HUI", "AID-ALM").map(Ublox::type).toList();

    private static final int SATELLITES = 32;

    private static final Instant GPS_EPOCH = Instant.parse("1980-01-06T00:00:00Z");
    private static final long WEEK_MILLIS = Duration.ofDays(7).toMillis();

    /** GPS time less UTC since 2017. One more would still be well inside the accuracy that is claimed. */
    private static final int LEAP_SECONDS = 18;

    private static final int CLOCK_ACCURACY_MILLIS = 10_000;

    // Flags of AID-INI.
    private static final int TIME = 1 << 1;
    private static final int TIME_PULSE = 1 << 3;
    private static final int EARLIER_MARK = 1 << 7;

    private final Ublox ublox;

    public Aiding(Ublox ublox) {
        this.ublox = ublox;
    }

    /** Returns the receiver's aiding data, in the order to load it in. */
    public List<Frame> save() throws IOException {
        List<Frame> frames = new ArrayList<>(List.of(ublox.poll(Ublox.emptyPoll(INI))));
        frames.add(ublox.poll(Ublox.emptyPoll("AID-HUI")));
        frames.addAll(pollEachSatellite("AID-EPH"));
        frames.addAll(pollEachSatellite("AID-ALM"));
        return inOrder(frames);
    }

    /** One by one, since the answer to a poll for all of them cannot be mended if a part is lost. */
    public List<Frame> pollEachSatellite(String name) throws IOException {
        List<Frame> frames = new ArrayList<>();
        Window.run(
                ublox.conversation,
                SATELLITES,
                i -> question(name, List.of(), Messages.ubx(name, Map.of("svid", i + 1))),
                frames::add);
        return frames;
    }

    /** Returns the frames that hold aiding data, in the order to load them in. */
    public static List<Frame> inOrder(List<Frame> frames) {
        return frames.stream()
                .filter(frame -> frame.protocol() == Protocol.UBX && ORDER.contains(frame.type()) && holdsData(frame))
                .sorted(Comparator.comparing(frame -> ORDER.indexOf(frame.type())))
                .toList();
    }

    private static boolean holdsData(Frame frame) {
        Message message = Messages.read(frame);
        return message != null && message.layout().isEmpty();
    }

    /**
     * Sends frames that {@link #inOrder} has returned, and returns how many the receiver then has data for. Aiding is
     * not acknowledged, so each is polled back, which also keeps the receiver's input buffer from overflowing.
     *
     * @param clock the time to tell the receiver in place of the one that was saved; null for none
     */
    public int load(List<Frame> frames, @Nullable InstantSource clock, Progress progress) throws IOException {
        // So that one of a later generation is not taken for a silent one, and that the time is not old on arrival.
        ublox.poll(Ublox.emptyPoll(INI));
        int kept = 0;
        for (int i = 0; i < frames.size(); i++) {
            Message data = Objects.requireNonNull(Messages.read(frames.get(i)));
            Frame frame = data.name().equals(INI) ? withTime(data, clock) : frames.get(i);
            Frame poll = data.has("svid")
                    ? Messages.ubx(data.name(), Map.of("svid", data.getLong("svid") & 0xFF))
                    : Ublox.emptyPoll(data.name());
            kept += holdsData(ublox.conversation.ask(question(data.name(), List.of(frame), poll))) ? 1 : 0;
            progress.at(i + 1, frames.size());
        }
        return kept;
    }

    private static Question<Frame> question(String name, List<Frame> before, Frame poll) {
        List<Frame> request = new ArrayList<>(before);
        request.add(poll);
        return new Question<>("a poll of " + name, request, frame -> Ublox.answers(poll, frame) ? frame : null);
    }

    /** The time that was saved is past, and a wrong time makes a start slower than none. */
    private static Frame withTime(Message saved, @Nullable InstantSource clock) {
        Map<String, Object> fields = saved.toMap();
        long flags = saved.getLong("flags") & ~(TIME | TIME_PULSE | EARLIER_MARK);
        long then = saved.getLong("wn") * WEEK_MILLIS + saved.getLong("tow");
        long now = clock == null
                ? -1
                : Duration.between(GPS_EPOCH, clock.instant())
                        .plusSeconds(LEAP_SECONDS)
                        .toMillis();
        // A clock that is behind the saved time has not been set since the host started.
        boolean known = now >= 0 && now + CLOCK_ACCURACY_MILLIS >= then;
        fields.putAll(Map.of("tmCfg", 0, "towNs", 0, "tAccNs", 0, "flags", known ? flags | TIME : flags));
        fields.put("wn", known ? now / WEEK_MILLIS : 0);
        fields.put("tow", known ? now % WEEK_MILLIS : 0);
        fields.put("tAccMs", known ? CLOCK_ACCURACY_MILLIS : 0);
        return Messages.ubx(INI, fields);
    }
}
