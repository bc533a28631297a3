package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Line;
import io.gnssbroker.server.link.Link;
import java.util.List;

/** The way to a receiver of a broker in this process. */
public final class SessionLine extends Line {
    private final Session session;

    SessionLine(Desk desk, String who, long connection) throws DeviceException {
        session = desk.open(who, connection, new Session.Listener() {
            @Override
            public void heard(List<Frame> frames) {
                arrived(frames);
            }

            @Override
            public void lost(String reason) {
                broke(reason);
            }
        });
    }

    /** Takes control of a source's only receiver. */
    public static Line to(Link source, String who) throws DeviceException {
        return new SessionLine(source.attachment(Desk.class).orElseThrow(), who, Desk.THE_ONLY);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A conversation waits for replies, which bounds what it sends.
    public void send(List<Frame> frames) {
        session.send(frames);
    }

    @Override
    public void close() {
        session.close();
    }
}
