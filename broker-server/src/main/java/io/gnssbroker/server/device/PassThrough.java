package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.route.Topic;
import io.gnssbroker.route.TopicFilter;
import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Rights;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An output with {@code control}, whose clients are consoles. Safe for any thread. */
final class PassThrough implements Attachment {
    private static final Logger LOG = LoggerFactory.getLogger(PassThrough.class);

    /** Besides listeners. The others are files, broadcasts and casters, which must not get a receiver's secrets. */
    private static final Set<String> TWO_WAY = Set.of("tcp", "serial");

    /** Messages that hold no secret, and that a receiver sends only when it is asked. */
    private static final Pattern PLAIN_REPLIES =
            Pattern.compile("(ACK|CFG|AID)-.*|MON-VER|MSG_(SETTINGS|FILEIO|COMMAND)_.*");

    private final Link link;
    private final Access access;
    private final String source;
    private final List<TopicFilter> topics;
    private final LongAdder framesRefused = new LongAdder();

    private PassThrough(Link link, Access access, String source, List<TopicFilter> topics) {
        this.access = access;
        this.link = link;
        this.source = source;
        this.topics = topics;
    }

    static @Nullable PassThrough read(Link link, Access access) {
        Settings settings = link.settings();
        String source = settings.text("control").orElse(null);
        if (source == null) {
            return null;
        } else if (!LinkConfig.isName(source)) {
            throw settings.error("control", "name the one source that this output's client may send commands to");
        } else if (!link.transport().listens()
                && !TWO_WAY.contains(link.config().url().scheme())) {
            throw settings.error("control", "no console can be at the other end; use tcp-listen, tcp or serial");
        } else if (settings.text("format").filter("json"::equalsIgnoreCase).isPresent()) {
            throw settings.error("control", "a console speaks frames; leave 'format: json' out");
        }
        link.names(source, "control");
        boolean everything = !settings.has("topics") && !settings.has("corrections");
        return new PassThrough(
                link,
                access,
                source,
                everything ? List.of(TopicFilter.ALL) : settings.list("topics", TopicFilter::parse));
    }

    @Override
    public void connected(Connection connection) {
        Console console = new Console(connection);
        connection.onFrames(batch -> console.command(batch.frames()));
        connection.onClose(console::leave);
        try {
            console.seat();
        } catch (DeviceException e) {
            LOG.debug(
                    "{}: {} only listens for now: {}",
                    link.name(),
                    connection.peer().name(),
                    e.getMessage());
        }
    }

    @Override
    public void report(Report report) {
        report.counter("control_frames_refused", "Frames from consoles that did not have control", framesRefused);
    }

    private static boolean isReply(Frame frame) {
        String name = Catalogue.name(frame.protocol(), frame.type());
        return Catalogue.mayHoldSecrets(frame.protocol(), frame.type())
                || (name != null && PLAIN_REPLIES.matcher(name).matches());
    }

    /** Returns whether a frame is a reply that the output's own subscription does not bring. */
    private boolean isOwed(Frame frame) {
        return isReply(frame)
                && (Catalogue.mayHoldSecrets(frame.protocol(), frame.type())
                        || topics.stream().noneMatch(filter -> filter.covers(Topic.of(source, frame))));
    }

    /** It asks for the seat when it connects, and again with each command while it has none. */
    private final class Console implements Session.Listener {
        private final Connection client;
        private final Controller controller;
        private @Nullable Session session;
        private boolean warned;

        Console(Connection client) {
            this.client = client;
            controller = new Controller(client, source, PassThrough.this::isOwed);
        }

        Session seat() throws DeviceException {
            if (session != null && session.isOpen()) {
                return session;
            }
            Rights rights = client.peer().rights();
            // The key admits whomever the link admits, but gives a user no more than that user's own rights.
            if (access.isUser(rights.user()) && !rights.mayControl(source)) {
                throw DeviceException.refused("the user lacks the right 'control: [" + source + "]'");
            }
            Desk desk = link.hub()
                    .source(source)
                    .flatMap(running -> running.attachment(Desk.class))
                    .orElseThrow(() -> new DeviceException(DeviceException.Kind.GONE, source + " is not running"));
            Session opened = desk.open(Controller.who(rights, client.peer().name(), link.name()), Desk.THE_ONLY, this);
            Connection receiver = opened.receiver;
            receiver.loop()
                    .execute(() -> ReadSplitter.install(receiver.channel().pipeline(), PassThrough::isReply));
            session = opened;
            warned = false;
            return opened;
        }

        void command(List<Frame> frames) {
            // A GGA only ever chooses a base.
            List<Frame> commands = frames.stream()
                    .filter(frame -> frame.protocol() != Protocol.NMEA || !"GGA".equals(frame.sentenceName()))
                    .toList();
            if (commands.isEmpty()) {
                return;
            }
            try {
                controller.forward(seat(), commands);
            } catch (DeviceException e) {
                framesRefused.add(commands.size());
                if (!warned) {
                    warned = true;
                    LOG.warn(
                            "{}: refusing the commands of {}: {}",
                            link.name(),
                            client.peer().name(),
                            e.getMessage());
                }
            }
        }

        void leave() {
            if (session != null) {
                session.close();
            }
        }

        @Override
        public void heard(List<Frame> frames) {
            controller.heard(frames);
        }

        /** It stays connected, and so outlasts a receiver's restart. */
        @Override
        public void lost(String reason) {}
    }
}
