package io.gnssbroker.relay;

import io.gnssbroker.frame.Protocol;

/** One sender id of one protocol on one connection. With observations it is a base. Owned by its source's thread. */
final class Sender {
    record Id(long connection, Protocol protocol, int number) {}

    final Id id;
    final long firstHeard;
    final UnitMarker marker = new UnitMarker();
    final StationCache station = new StationCache();
    Pulse pulse;

    Sender(Id id, long now) {
        this.id = id;
        firstHeard = now;
        pulse = Pulse.awaited(now);
    }

    void note(Correction correction) {
        if (correction.opensEpoch() && !Headers.isEmpty(correction.frame())) {
            pulse = pulse.afterEpoch(correction.nanos(), correction.time());
        } else if (correction.kind() == Kind.POSITION || correction.kind() == Kind.STATION) {
            station.put(correction);
        }
    }
}
