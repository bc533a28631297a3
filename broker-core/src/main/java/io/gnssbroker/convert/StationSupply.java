package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Adds a base's position and antenna to corrections that lack them: before the first epoch and then every five seconds
 * of the stream's time, under the id of its observations. A message that the stream turns out to have is never
 * supplied again. One thread owns an instance.
 */
public final class StationSupply {
    private static final long PERIOD = 5 * GpsTime.SECOND;
    private static final int MAX_ANTENNA_LENGTH = 31;
    private static final List<Integer> SUPPLIED_DESCRIPTORS = List.of(1008, 1033);

    /** Good enough for pacing. */
    private static final int LEAP_SECONDS = 18;

    /** When, and under which id, messages were last supplied. */
    private record Supplied(int id, long time) {}

    private final @Nullable Position position;
    private final Map<Protocol, Supplied> supplied = new EnumMap<>(Protocol.class);
    private final Set<Protocol> ownPositions = new HashSet<>();
    private final Set<Integer> ownDescriptors = new HashSet<>();
    private @Nullable String antenna;

    /**
     * Makes a supply for one base.
     *
     * @param position of the antenna's reference point, or null to supply none
     * @param antenna the antenna's IGS name, or null to supply none
     * @throws IllegalArgumentException if RTCM cannot carry the name
     */
    public StationSupply(@Nullable Position position, @Nullable String antenna) {
        this.position = position;
        this.antenna = antenna == null ? null : requireAntenna(antenna);
    }

    /**
     * Returns an antenna's name.
     *
     * @throws IllegalArgumentException if RTCM cannot carry it
     */
    public static String requireAntenna(String name) {
        if (name.length() > MAX_ANTENNA_LENGTH || !name.chars().allMatch(c -> c >= ' ' && c <= '~')) {
            throw new IllegalArgumentException("an antenna's name has at most " + MAX_ANTENNA_LENGTH
                    + " printable ASCII characters, such as ADVNULLANTENNA");
        }
        return name;
    }

    /** Borrows the next frame and lends it to {@code out}, after any messages that are due. */
    public void accept(Frame frame, Consumer<Frame> out) {
        boolean rtcm = frame.protocol() == Protocol.RTCM3;
        if (Station.isPosition(frame)) {
            ownPositions.add(frame.protocol());
        } else if (rtcm && (frame.type() == 1007 || SUPPLIED_DESCRIPTORS.contains(frame.type()))) {
            adoptAntenna(frame);
        } else if (rtcm && RtcmHeader.isObservation(frame.type())) {
            RtcmHeader header = RtcmHeader.of(frame);
            if (header != null) {
                supplyIfDue(frame, header.timeOfDay(LEAP_SECONDS), out);
            }
        } else if (frame.protocol() == Protocol.SBP && SbpReader.isObservation(frame.type())) {
            Message message = Messages.read(frame);
            if (message != null) {
                supplyIfDue(frame, message.getLong("header.t.tow"), out);
            }
        }
        out.accept(frame);
    }

    /** The stream's own name goes into the descriptors that it lacks, so that they do not contradict it. */
    private void adoptAntenna(Frame descriptor) {
        Message message = Messages.read(descriptor);
        ownDescriptors.add(descriptor.type());
        if (antenna != null && message != null && !message.getString("antenna").isBlank()) {
            antenna = message.getString("antenna");
        }
    }

    private void supplyIfDue(Frame observation, long time, Consumer<Frame> out) {
        Protocol protocol = observation.protocol();
        int id = observation.sender();
        Supplied last = supplied.get(protocol);
        if (last != null && last.id == id && Math.abs(GpsTime.since(last.time, time)) < PERIOD) {
            return;
        }
        supplied.put(protocol, new Supplied(id, time));
        if (position != null && !ownPositions.contains(protocol)) {
            out.accept(new Station.Place(position).write(protocol, id));
        }
        for (int type : SUPPLIED_DESCRIPTORS) {
            if (antenna != null && protocol == Protocol.RTCM3 && !ownDescriptors.contains(type)) {
                out.accept(Messages.rtcm3(type, Map.of("station_id", id, "antenna", antenna)));
            }
        }
    }
}
