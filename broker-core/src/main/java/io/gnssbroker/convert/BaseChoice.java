package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the protocol and the sender whose observations are converted, and the id that the result goes by. Owned by
 * its converter's thread.
 */
final class BaseChoice {
    /** Added to a station id to make an SBP sender: a Piksi ignores sender 0, and the id survives the way back. */
    private static final int SBP_PREFIX = 0xF000;

    private static final int STATION_BITS = 0x0FFF;

    private final Protocol target;
    private final BitSet observers = new BitSet();
    private Preference preference = new Preference();
    private @Nullable Protocol protocol;
    private int sender = Frame.NONE;

    /** The id of the base's messages that pass as they are, which converted ones have to match. */
    private int passingId = Frame.NONE;

    /** The sender of the last station message converted. RXM-RAWX, which has no id, goes by it. */
    private int stationSender;

    BaseChoice(Protocol target) {
        this.target = target;
    }

    /** Returns whether an observation is of the base that is being followed. */
    boolean isFollowed(Frame frame) {
        return frame.protocol() == protocol && frame.sender() == sender;
    }

    /** Returns whether to use an observation for a time of day. If so, {@link #follow} it. */
    boolean admits(Frame frame, long time) {
        int supplier = supplier(frame);
        if (protocol == Protocol.RTCM3 && frame.protocol() == protocol && !observers.get(supplier)) {
            // A network changes its station id when it moves the base, whereas a rover's SBP has two senders at once.
            preference = new Preference();
        }
        observers.set(supplier);
        int rank = frame.protocol() == target ? 2 : frame.protocol() == Protocol.UBX ? 0 : 1;
        return preference.admits(supplier, rank, time);
    }

    void follow(Frame observation) {
        protocol = observation.protocol();
        sender = observation.sender();
    }

    /** Returns whether an observation or station message is another base's, or a rover's echo of one. */
    boolean isRival(Frame frame) {
        boolean echo = frame.protocol() == Protocol.SBP && frame.sender() == 0;
        return frame.protocol() == protocol && frame.sender() != sender && (echo || observers.get(supplier(frame)));
    }

    /** Notes a station message that is in the target's protocol. */
    void passes(Frame frame) {
        passingId = frame.sender();
    }

    /** Returns the sender or station id for the followed base's observations, and for ephemerides. */
    int id() {
        return idFor(sender != Frame.NONE ? sender : stationSender);
    }

    /** Returns the sender or station id for what is converted from a station message. */
    int idFor(Frame station) {
        stationSender = station.sender();
        return idFor(stationSender);
    }

    private int idFor(int foreign) {
        if (protocol == target) {
            return sender;
        } else if (passingId != Frame.NONE) {
            return passingId;
        }
        return (target == Protocol.SBP ? SBP_PREFIX : 0) | (foreign & STATION_BITS);
    }

    private static int supplier(Frame frame) {
        return switch (frame.protocol()) {
            case SBP -> frame.sender();
            case RTCM3 -> 0x10000 + frame.sender();
            default -> 0x20000;
        };
    }
}
