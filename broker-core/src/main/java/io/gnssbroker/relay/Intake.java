package io.gnssbroker.relay;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.route.Batch;
import io.gnssbroker.route.TopicFilter;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where one source's frames enter the relay. It outlives the source for as long as rovers wait for it. Unless a
 * method says otherwise, call it on the source's event loop.
 */
public final class Intake {
    /** Beyond this, the sender not heard for longest is forgotten. */
    private static final int MAX_SENDERS = 1024;

    final String name;

    /** How many sources and rovers use this; guarded by the relay. */
    int users;

    private final EventExecutor loop;
    private final ByteBufAllocator allocator;
    private final LongSupplier clock;
    private final List<Track> tracks = new CopyOnWriteArrayList<>();

    /** Guarded by this. */
    private int rovers;

    /** Always runs, so that the base's health and position are known before any rover asks. */
    private final Feed main;

    private final Map<Long, Screen> screens = new HashMap<>();
    private final Map<Sender.Id, Sender> senders = new LinkedHashMap<>(16, 0.75f, true);
    private final RecentFrames recent = new RecentFrames();
    private final StationCache setup = new StationCache();
    private final Map<Long, Correction> ephemerides = new HashMap<>();
    private final LongAdder refused = new LongAdder();
    private Translation.Factory translations = convert -> null;

    Intake(String name, EventExecutor loop, ByteBufAllocator allocator, LongSupplier clock) {
        this.name = name;
        this.loop = loop;
        this.allocator = allocator;
        this.clock = clock;
        Pulse awaited = Pulse.awaited(clock.getAsLong());
        main = new Feed(name, Shape.UNCHANGED, awaited);
        tracks.add(new Track(TopicFilter.parse(name), null, awaited));
        tracks.get(0).feeds.add(main);
    }

    /** Sets how this source's stream is converted or completed. Call it before the source's first frame. */
    public void translateWith(Translation.Factory factory) {
        translations = factory;
        tracks.forEach(this::start);
    }

    public void connected(long connection) {
        recent.connected(connection);
    }

    public void accept(Batch batch) {
        List<Track> running = startedTracks();
        Screen screen = screens.computeIfAbsent(batch.connection(), c -> new Screen(refused));
        for (Frame frame : batch.frames()) {
            if (screen.revealsEcho(frame)) {
                Sender.Id echo = new Sender.Id(batch.connection(), Protocol.SBP, 0);
                forget(sender -> sender.id.equals(echo));
            }
            if (screen.isEcho(frame)) {
                continue;
            }
            if (kindOf(frame, running) != null) {
                screen.pass(frame.copy(), safe -> take(safe, batch, running));
            } else {
                for (Track track : running) {
                    track.hint(frame, batch.connection(), batch.nanos());
                }
            }
        }
        for (Track track : running) {
            track.flush(allocator, batch.connection());
        }
    }

    public void disconnected(long connection) {
        screens.remove(connection);
        forget(sender -> sender.id.connection() == connection);
        setup.removeIf(each -> each.connection() == connection);
        tracks.forEach(track -> track.flush(allocator, connection));
    }

    /** Counts the base as live for a moment, on the word of a broker that sees its epochs but is not sending them. */
    public void vouch() {
        for (Track track : startedTracks()) {
            track.vouch(clock.getAsLong());
            track.flush(allocator, Relay.NO_CONNECTION);
        }
    }

    /** Returns what a new rover would first be sent of one connection's frames. Any thread may ask. */
    public List<Frame> greeting(long connection) {
        return main.state().greeting().stream()
                .filter(each -> each.connection() == connection)
                .map(each -> each.frame().copy())
                .toList();
    }

    /** Returns whether the last epoch is complete. Any thread may ask. */
    public boolean isBetweenEpochs() {
        return main.state().unfinished() == 0;
    }

    /** Returns whether any rover listens, or stands by. Any thread may ask. */
    public synchronized boolean hasRovers() {
        return rovers > 0;
    }

    /** Returns whether epochs are arriving. Any thread may ask. */
    public boolean isLive() {
        return main.state().pulse().isLive(clock.getAsLong());
    }

    /** Returns where the stream says its base is, or null. Any thread may ask. */
    public @Nullable Position position() {
        return main.state().position();
    }

    /** Returns how many wrappers were kept from rovers because they held a command. Any thread may ask. */
    public long commandsRefused() {
        return refused.sum();
    }

    /** Returns the feed for one more rover, which must {@link #leave} it. Any thread may ask. */
    synchronized Feed join(TopicFilter pin, Shape shape) {
        Track track = tracks.stream()
                .filter(each -> each.pin.equals(pin) && Objects.equals(each.convert, shape.convert()))
                .findFirst()
                .orElse(null);
        if (track == null) {
            track = new Track(pin, shape.convert(), main.state().pulse());
            tracks.add(track);
        }
        Feed feed = track.feeds.stream()
                .filter(each -> each.shape.equals(shape))
                .findFirst()
                .orElse(null);
        if (feed == null) {
            feed = new Feed(name, shape, main.state().pulse());
            track.feeds.add(feed);
            loop.execute(this::startedTracks);
        }
        rovers++;
        feed.rovers++;
        return feed;
    }

    synchronized void leave(Feed feed) {
        rovers--;
        if (--feed.rovers == 0 && feed != main) {
            tracks.removeIf(track -> track.feeds.remove(feed) && track.feeds.isEmpty());
        }
    }

    private List<Track> startedTracks() {
        List<Track> all = List.copyOf(tracks);
        for (Track track : all) {
            if (!track.isStarted()) {
                start(track);
            }
            track.admitFeeds(allocator);
        }
        return all;
    }

    private void start(Track track) {
        long now = clock.getAsLong();
        List<Sender> bases = senders.values().stream()
                .filter(sender ->
                        sender.pulse.beating() || !sender.station.messages().isEmpty())
                .sorted(Comparator.comparing((Sender sender) -> !sender.pulse.isLive(now))
                        .thenComparing(sender -> sender.firstHeard - now))
                .toList();
        List<Correction> kept = new ArrayList<>(ephemerides.values());
        kept.addAll(setup.messages());
        track.admitFeeds(allocator);
        track.start(translations, bases, kept);
        track.flush(allocator, Relay.NO_CONNECTION);
    }

    private static @Nullable Kind kindOf(Frame frame, List<Track> running) {
        if (frame.protocol() == Protocol.UBX && frame.type() == Headers.UBX_RAWX) {
            return running.stream().anyMatch(Track::converts) ? Kind.OBSERVATION : null;
        }
        return Kind.of(frame);
    }

    private void take(Frame frame, Batch batch, List<Track> running) {
        Kind kind = kindOf(frame, running);
        RecentFrames.Novelty novelty = recent.judge(frame, batch.connection(), batch.nanos());
        // Empty observations of a receiver that has no time yet are all alike.
        boolean repeated =
                novelty == RecentFrames.Novelty.REPEATED && kind == Kind.OBSERVATION && !Headers.isEmpty(frame);
        if (kind == null || repeated) {
            return;
        }
        Sender sender = senderOf(frame, batch);
        Correction correction = sender.marker.mark(frame, kind, batch.connection(), batch.nanos());
        sender.note(correction);
        keep(correction);
        for (Track track : running) {
            track.accept(correction, sender, novelty == RecentFrames.Novelty.SECOND_HAND);
        }
    }

    /** A converter that starts late needs each GLONASS satellite's channel, and one of the others for the week. */
    private void keep(Correction correction) {
        if (correction.kind() == Kind.SETUP) {
            setup.put(correction);
        } else if (correction.kind() == Kind.EPHEMERIS) {
            int type = correction.frame().type();
            boolean glonass = type == 1020 || (type == 0x8B && ephemerides.size() < 128);
            ephemerides.put(glonass ? correction.subject() : type, correction);
        }
    }

    private Sender senderOf(Frame frame, Batch batch) {
        Sender.Id id = new Sender.Id(batch.connection(), frame.protocol(), frame.sender());
        Sender sender = senders.computeIfAbsent(id, key -> new Sender(key, batch.nanos()));
        if (senders.size() > MAX_SENDERS) {
            Sender stalest = senders.values().iterator().next();
            forget(stalest::equals);
        }
        return sender;
    }

    private void forget(Predicate<Sender> gone) {
        for (Sender sender : senders.values().stream().filter(gone).toList()) {
            senders.remove(sender.id);
            tracks.forEach(track -> track.forget(sender));
        }
    }
}
