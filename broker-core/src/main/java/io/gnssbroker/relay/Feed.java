package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.route.Audience;
import io.gnssbroker.route.Parcel;
import io.gnssbroker.route.TopicFilter;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One base of one source in one shape, made once for all its rovers. Its source's thread writes it; rovers on any
 * thread join its audience and read its state.
 */
final class Feed {
    /** What tells the feeds of a source apart. */
    record Key(TopicFilter pin, Shape shape) {}

    /**
     * The feed at one moment.
     *
     * @param sequence how many dispatches there have been
     * @param base how often the base has changed
     * @param greeting what a new rover gets first
     * @param unfinished the lanes with an epoch in progress
     */
    record State(
            long sequence,
            int base,
            List<Correction> greeting,
            long unfinished,
            Pulse pulse,
            @Nullable Position position) {}

    final Key key;
    final Audience<Dispatch> audience = new Audience<>();

    private final BasePicker picker;
    private final Thinner thinner;
    private final StationCache greeting = new StationCache();
    private List<Correction> pending = new ArrayList<>();
    private Translation.Factory translations = convert -> null;
    private @Nullable Translation translation;
    private UnitMarker translated = new UnitMarker();

    /** The lanes in which a unit's start has been seen: a translation must not take half an epoch for a whole one. */
    private long joined;

    private boolean started;
    private int bases;
    private long unfinished;
    private Pulse pulse;
    private volatile State state;

    Feed(Key key, Pulse pulse) {
        this.key = key;
        this.pulse = pulse;
        picker = new BasePicker(key.pin);
        thinner = new Thinner(key.pin.source(), key.shape, this::add);
        state = new State(0, 0, List.of(), 0, pulse, null);
    }

    State state() {
        return state;
    }

    boolean isStarted() {
        return started;
    }

    boolean converts() {
        return key.shape.convert() != null;
    }

    /** Starts from what the source has said so far: its senders, best first, and what it keeps for late rovers. */
    void start(Translation.Factory factory, List<Sender> senders, List<Correction> kept) {
        started = true;
        translations = factory;
        translation = factory.create(key.shape.convert());
        for (Sender sender : senders) {
            if (takes(sender) && picker.adopt(sender)) {
                sender.station.messages().forEach(this::shape);
            }
        }
        for (Correction correction : kept) {
            if (correction.kind() == Kind.SETUP || converts()) {
                shape(correction);
            }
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
                    .forEach(this::shape);
        }
        if (correction.opensEpoch() && !Headers.isEmpty(correction.frame())) {
            pulse = pulse.afterEpoch(correction.nanos(), correction.time());
        } else if (correction.opens() && correction.kind() == Kind.SSR) {
            pulse = pulse.afterSsr(correction.nanos());
        }
        shape(correction);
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
            picker.chosen().forEach(other -> other.station.messages().forEach(this::shape));
        }
        greeting.removeIf(each -> each.kind() == Kind.SETUP && each.connection() == sender.id.connection());
    }

    void vouch(long now) {
        pulse = pulse.vouchedFor(now);
    }

    /** Sends what the last read brought. */
    void flush(ByteBufAllocator allocator, long connection) {
        Position position = picker.chosen().stream()
                .map(sender -> sender.station.position())
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(greeting.position());
        long sequence = state.sequence + (pending.isEmpty() ? 0 : 1);
        // Written before the audience is read: a rover that joins meanwhile finds these frames in one or the other.
        state = new State(sequence, bases, greeting.messages(), unfinished, pulse, position);
        if (!pending.isEmpty() && !audience.isEmpty()) {
            Parcel parcel = Parcel.of(
                    key.pin.source(),
                    allocator,
                    pending.stream().map(Correction::frame).toList());
            Dispatch dispatch = new Dispatch(pending, parcel, connection, state);
            pending = new ArrayList<>();
            try {
                audience.tell(dispatch);
            } finally {
                dispatch.release();
            }
        }
        pending.clear();
    }

    /** Raw u-blox measurements are corrections only once they are converted. */
    private boolean takes(Sender sender) {
        return converts() || sender.id.protocol() != Protocol.UBX;
    }

    private void leaveBase() {
        bases++;
        unfinished = 0;
        greeting.removeIf(each -> each.kind().belongsToBase());
        thinner.restart();
        translation = translations.create(key.shape.convert());
        translated = new UnitMarker();
        joined = 0;
    }

    private void shape(Correction correction) {
        joined |= correction.opens() ? correction.lane() : 0;
        if (translation == null) {
            thinner.accept(correction);
        } else if ((correction.lane() & ~joined) == 0) {
            translate(correction.frame(), correction.connection(), correction.nanos());
        }
    }

    private void translate(Frame frame, long connection, long nanos) {
        Objects.requireNonNull(translation).accept(frame, result -> {
            Kind kind = Kind.of(result);
            if (kind != null) {
                thinner.accept(translated.mark(result.copy(), kind, connection, nanos));
            }
        });
    }

    private void add(Correction correction) {
        if (correction.kind().isReplayed()) {
            greeting.put(correction);
        } else if (correction.isObservation()) {
            unfinished = correction.closes() ? unfinished & ~correction.lane() : unfinished | correction.lane();
        }
        pending.add(correction);
    }
}
