package io.gnssbroker.server.ntrip;

import io.gnssbroker.geo.Position;
import io.gnssbroker.relay.Intake;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.corrections.Corrections;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.net.Sockets;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.util.concurrent.ScheduledFuture;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** {@code ntrip://HOST:PORT/MOUNT} as a source: pulls a mountpoint, and tells the caster where the rover is. */
final class NtripClient extends CasterDialler {
    /** A network has to compute a virtual base first. */
    private static final Duration FIRST_DATA = Duration.ofSeconds(60);

    private static final long GGA_MILLIS = 10_000;
    private static final long FIRST_POSITION_MILLIS = 200;

    private final Interest interest;
    private final @Nullable Position fixed;
    private final @Nullable String followed;
    private @Nullable ScheduledFuture<?> nextGga;

    NtripClient(Link link, Interest interest) {
        super(link);
        this.interest = interest;
        String gga = link.settings().text("gga").orElse(null);
        followed = gga != null && LinkConfig.isName(gga) ? gga : null;
        fixed = followed != null
                ? null
                : link.settings().get("gga", Position::parse).orElse(null);
        if (link.name().equals(followed)) {
            throw link.settings().error("gga", "name the rover's source, or give LAT,LON,HEIGHT");
        }
        if (followed != null) {
            link.names(followed, "gga");
        }
    }

    @Override
    public void start() {
        if (followed != null) {
            interest.follow(link, followed);
        }
        super.start();
    }

    @Override
    public void stop() {
        super.stop();
        interest.unfollow(link);
    }

    @Override
    String request(int ntripVersion) {
        Optional<String> gga = ntripVersion == 2 ? sentence() : Optional.empty();
        return head("GET", ntripVersion) + gga.map(line -> "Ntrip-GGA: " + line).orElse("") + "\r\n";
    }

    @Override
    protected Connection attach(Channel channel) {
        Connection connection = link.attach(channel, Peer.stream(Sockets.text(channel.remoteAddress())));
        if (followed != null) {
            connection.subscribed(new Following(followed));
        }
        if (fixed != null || followed != null) {
            sendGga(connection);
            connection.onClose(() -> Optional.ofNullable(nextGga).ifPresent(timer -> timer.cancel(false)));
        }
        return connection;
    }

    @Override
    protected Duration patience(Connection connection) {
        Duration usual = super.patience(connection);
        boolean starting = !connection.hasDeliveredFrames() && !usual.isZero() && usual.compareTo(FIRST_DATA) < 0;
        return starting ? FIRST_DATA : usual;
    }

    private void sendGga(Connection connection) {
        Optional<String> sentence = sentence();
        if (sentence.isPresent() && connection.backlog() == 0) {
            connection.channel().writeAndFlush(Unpooled.copiedBuffer(sentence.get(), StandardCharsets.US_ASCII));
        }
        nextGga = link.loop()
                .schedule(
                        () -> sendGga(connection),
                        sentence.isPresent() ? GGA_MILLIS : FIRST_POSITION_MILLIS,
                        TimeUnit.MILLISECONDS);
    }

    /** A rover that has lost its fix is still about where it was. A base tells its place in its corrections. */
    private Optional<String> sentence() {
        Instant now = Instant.now();
        Optional<Link> source = Optional.ofNullable(followed).flatMap(link.hub()::source);
        return source.flatMap(rover -> rover.attachment(Observer.class))
                .map(Observer::fix)
                .map(fix -> Gga.of(fix, now))
                .or(() -> source.flatMap(Corrections::intakeOf)
                        .map(Intake::position)
                        .or(() -> Optional.ofNullable(fixed))
                        .map(position -> Gga.of(position, now)));
    }

    /** Keeps the frames of a source flowing that has them only on demand. */
    private record Following(String rover) implements Connection.Subscription {
        @Override
        public boolean wants(String source) {
            return rover.equals(source);
        }

        @Override
        public void describe(Map<String, @Nullable Object> entry) {
            entry.put("gga_from", rover);
        }
    }
}
