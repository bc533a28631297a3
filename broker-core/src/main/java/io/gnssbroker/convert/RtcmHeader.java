package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import org.jspecify.annotations.Nullable;

/**
 * An RTCM observation message, with what is needed to place it in an epoch.
 *
 * @param time GPS time of week; for GLONASS, Moscow time of day
 * @param moreFollow the multiple-message bit
 */
record RtcmHeader(Frame frame, Message message, Constellation constellation, long time, boolean moreFollow) {
    static final int UNKNOWN_DAY = 7;

    static boolean isMsm(int type) {
        return type >= 1071 && type <= 1137 && type % 10 >= 1 && type % 10 <= 7;
    }

    static boolean isObservation(int type) {
        return isMsm(type) || (type >= 1001 && type <= 1004) || (type >= 1009 && type <= 1012);
    }

    /** Reads and copies an observation message. Returns null if it is cut short or its time is impossible. */
    static @Nullable RtcmHeader of(Frame frame) {
        Message message = Messages.read(frame);
        if (message == null) {
            return null;
        }
        Constellation constellation = isMsm(frame.type())
                ? Constellation.ofMsm(frame.type())
                : frame.type() <= 1004 ? Constellation.GPS : Constellation.GLONASS;
        long time = message.getLong("epoch");
        boolean glonass = constellation == Constellation.GLONASS;
        if (time >= (glonass ? GpsTime.DAY + GpsTime.SECOND : GpsTime.WEEK)) {
            return null;
        }
        return new RtcmHeader(
                frame.copy(),
                message,
                constellation,
                glonass ? time : GpsTime.ofWeek(time + constellation.lag()),
                message.getBoolean("multiple_message"));
    }

    int type() {
        return frame.type();
    }

    boolean isGlonass() {
        return constellation == Constellation.GLONASS;
    }

    /** Returns the level of an MSM, or 0 for an older message. */
    int level() {
        return isMsm(type()) ? type() % 10 : 0;
    }

    /** Returns how much the message holds, compared with others of its system; 0 if it has no whole ranges. */
    int rank() {
        return switch (type()) {
            case 1002, 1010 -> 1;
            case 1004, 1012 -> 2;
            default -> level() >= 4 ? level() : 0;
        };
    }

    /** Returns a GLONASS message's day of the week in Moscow, from 0 for Sunday. */
    int day() {
        return message.has("day") ? message.getInt("day") : UNKNOWN_DAY;
    }

    /** Returns the GPS time of day. */
    long timeOfDay(int leapSeconds) {
        return Math.floorMod(isGlonass() ? time - GpsTime.MOSCOW + leapSeconds * GpsTime.SECOND : time, GpsTime.DAY);
    }
}
