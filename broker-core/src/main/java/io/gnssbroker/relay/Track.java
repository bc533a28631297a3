package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.route.TopicFilter;
import io.netty.buffer.ByteBufAllocator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One base of a source in one format, picked and converted once for all the feeds that thin it. Owned by the source's
 * thread, except that others add and remove feeds.
 */
final class Track {
    final TopicFilter pin;
    final @Nullable String convert;
    final List<Feed> feeds = new CopyOnWriteArrayList<>();

    private final BasePicker picker;
    private final StationCache station = new StationCache();

    /** The feeds that have been told the station messages. */
    private List<Feed> running = List.of();

    private Translation.Factory translations = format -> null;
    private @Nullable Translation translation;
    private UnitMarker translated = new UnitMarker();

    /** The lanes in which a unit's start has been seen: a translation must not take half an epoch for a whole one. */
    private long joined;

    private boolean started;
    private int bases;
    private Pulse pulse;

    Track(TopicFilter pin, @Nullable String convert, Pulse pulse) {
        this.pin = pin;
        this.convert = convert;
        this.pulse = pulse;
        picker = new BasePicker(pin);
    }

    boolean isStarted() {
        return started;
    }

    boolean converts() {
        return convert != null;
    }

    /** Starts from what the source has said so far: its senders, best first, and what it keeps for late rovers. */
    void start(Translation.Factory factory, List<Sender> senders, List<Correction> kept) {
        started = true;
        translations = factory;
        translation = factory.create(convert);
        for (Sender sender : senders) {
            if (takes(sender) && picker.adopt(sender)) {
                sender.station.messages().forEach(this::pass);
            }
        }
        for (Correction correction : kept) {
            if (correction.kind() == Kind.SETUP || converts()) {
                pass(correction);
            }
        }
    }

    /** Takes note of the feeds that have come and gone, and greets the new ones. */
    void admitFeeds(ByteBufAllocator allocator) {
        if (!running.equals(feeds)) {
            List<Feed> before = running;
            running = List.copyOf(feeds);
            running.stream()
                    .filter(feed -> !before.contains(feed))
                    .forEach(feed -> station.messages().forEach(feed::accept));
            flush(allocator, Relay.NO_CONNECTION);
        }
    }

    void accept(Correction correction, Sender sender, boolean secondHand) {
        if (!takes(sender)) {
            return;
        }
        List<Sender> before = picker.chosen().contains(sender) ? List.of() : List.copyOf(picker.chosen());
        BasePicker.Choice choice = picker.judge(correction, sender, secondHand);
        if (choice == BasePicker.Choice.DROP) {
            return;
        }
        if (choice == BasePicker.Choice.CHOSEN) {
            if (!picker.chosen().containsAll(before)) {
                leaveBase();
            }
            sender.station.messages().stream()
                    .filter(each -> !each.equals(correction))
                    .forEach(this::pass);
        }
        if (correction.opensEpoch() && !Headers.isEmpty(correction.frame())) {
            pulse = pulse.afterEpoch(correction.nanos(), correction.time());
        } else if (correction.opens() && correction.kind() == Kind.SSR) {
            pulse = pulse.afterSsr(correction.nanos());
        }
        pass(correction);
    }

    /** Shows a converter a frame that is no correction, which may tell it the date. The frame is borrowed. */
    void hint(Frame frame, long connection, long nanos) {
        if (converts() && (picker.chosen().isEmpty() || picker.isOn(connection))) {
            translate(frame, connection, nanos);
        }
    }

    /** Forgets a sender whose connection has closed, or that has turned out to be an echo. */
    void forget(Sender sender) {
        if (picker.chosen().contains(sender)) {
            picker.forget(sender);
            leaveBase();
            picker.chosen().forEach(other -> other.station.messages().forEach(this::pass));
        }
        outdate(each -> each.kind() == Kind.SETUP && each.connection() == sender.id.connection());
    }

    void vouch(long now) {
        pulse = pulse.vouchedFor(now);
    }

    /** Sends what the last read brought. */
    void flush(ByteBufAllocator allocator, long connection) {
        Position position = station.position();
        for (Feed feed : running) {
            feed.flush(allocator, connection, bases, pulse, position);
        }
    }

    /** Raw u-blox measurements are corrections only once they are converted. */
    private boolean takes(Sender sender) {
        return converts() || sender.id.protocol() != Protocol.UBX;
    }

    private void leaveBase() {
        bases++;
        outdate(each -> each.kind().belongsToBase());
        running.forEach(Feed::abandonEpoch);
        translation = translations.create(convert);
        translated = new UnitMarker();
        joined = 0;
    }

    private void outdate(Predicate<Correction> outdated) {
        station.removeIf(outdated);
        running.forEach(feed -> feed.outdate(outdated));
    }

    private void pass(Correction correction) {
        joined |= correction.opens() ? correction.lane() : 0;
        if (translation == null) {
            emit(correction);
        } else if ((correction.lane() & ~joined) == 0) {
            translate(correction.frame(), correction.connection(), correction.nanos());
        }
    }

    private void translate(Frame frame, long connection, long nanos) {
        Objects.requireNonNull(translation).accept(frame, result -> {
            Kind kind = Kind.of(result);
            if (kind != null) {
                emit(translated.mark(result.copy(), kind, connection, nanos));
            }
        });
    }

    private void emit(Correction correction) {
        if (correction.kind().isReplayed()) {
            station.put(correction);
        }
        for (Feed feed : running) {
            feed.accept(correction);
        }
    }
}
