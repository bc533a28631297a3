package io.gnssbroker.server.watch;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Role;
import io.gnssbroker.relay.Headers;
import io.gnssbroker.relay.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one source's frames tell of the bases in it. It reads little more than headers. Times are nanoseconds of any
 * monotonic clock, and it belongs to one thread.
 */
public final class Stations {
    /** Beyond this, the one not heard for longest is forgotten. */
    private static final int MAX_STATIONS = 32;

    private static final int UBX_NAV = 0x01;
    private static final int UBX_RAWX = 0x0215;
    private static final int SBP_FWD = 0x0402;
    private static final int RTCM_SWIFT = 4062;

    final List<Station> all = new ArrayList<>(1);
    final Cadence frames = new Cadence();

    /** Whatever a rover can work with as it is: observations, state-space corrections, and wrappers that may be. */
    final Cadence corrections = new Cadence();

    /** Measurements that become corrections when converted. */
    final Cadence convertible = new Cadence();

    /** Whether the stream has solutions of its own, as a receiver's has and a correction service's has not. */
    boolean hasSolutions;

    /** Returns the way in for the frames of one more connection. */
    public Input connect() {
        return new Input();
    }

    /** One connection of the source. */
    public final class Input {
        /** A Piksi rover repeats its base's messages as sender 0, among its own. */
        private boolean echoes;

        private Input() {}

        /** Takes the next frame, which is only borrowed. */
        public void accept(Frame frame, long now) {
            frames.note(now);
            int type = frame.type();
            switch (frame.protocol()) {
                case SBP -> acceptSbp(frame, now);
                case RTCM3 -> acceptCorrection(frame, now);
                case NMEA -> hasSolutions = true;
                case UBX -> {
                    hasSolutions |= type >> 8 == UBX_NAV;
                    if (type == UBX_RAWX) {
                        convertible.note(now);
                    }
                }
                default -> {}
            }
        }

        /** Lets the next connection carry on from this one, so that a base which comes back elsewhere is seen to. */
        public void close() {
            all.stream().filter(station -> station.connection == this).forEach(station -> station.connection = null);
        }

        private void acceptSbp(Frame frame, long now) {
            int type = frame.type();
            if (frame.sender() != 0) {
                hasSolutions |= type >> 8 == 1 || type >> 8 == 2;
                if (!echoes
                        && (Catalogue.role(Protocol.SBP, type) == Role.REPORT || Kind.of(frame) == Kind.OBSERVATION)) {
                    echoes = true;
                    all.removeIf(each -> each.connection == this && each.protocol == Protocol.SBP && each.id == 0);
                }
            }
            if (frame.sender() != 0 || !echoes) {
                acceptCorrection(frame, now);
            }
        }

        private void acceptCorrection(Frame frame, long now) {
            Kind kind = Kind.of(frame);
            if (kind == null || (kind == Kind.OBSERVATION && Headers.isEmpty(frame))) {
                return;
            }
            if (kind == Kind.OBSERVATION
                    || kind == Kind.SSR
                    || frame.type() == (frame.protocol() == Protocol.SBP ? SBP_FWD : RTCM_SWIFT)) {
                corrections.note(now);
            }
            if (kind == Kind.OBSERVATION || kind == Kind.POSITION || kind == Kind.STATION) {
                stationOf(frame).accept(frame, kind, now);
            }
        }

        private Station stationOf(Frame frame) {
            Station station = find(frame, this);
            if (station == null) {
                station = find(frame, null);
            }
            if (station == null) {
                if (all.size() == MAX_STATIONS) {
                    all.remove(Collections.min(all, Comparator.comparingLong(each -> each.lastHeard)));
                }
                station = new Station(frame.protocol(), frame.sender());
                all.add(station);
            }
            station.connection = this;
            return station;
        }

        private @Nullable Station find(Frame frame, @Nullable Input on) {
            for (int i = 0; i < all.size(); i++) {
                Station each = all.get(i);
                if (each.connection == on && each.id == frame.sender() && each.protocol == frame.protocol()) {
                    return each;
                }
            }
            return null;
        }
    }
}
