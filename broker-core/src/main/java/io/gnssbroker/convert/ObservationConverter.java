package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.util.function.Consumer;

/** Takes the observations of the chosen base through a reader and a writer. Owned by its converter's thread. */
final class ObservationConverter {
    static final int RAWX = 0x0215;

    /** A receiver's RTCM and its raw data may tag one epoch this many milliseconds apart. */
    private static final long SAME_EPOCH = 5;

    /** An epoch older than the last by less than this is a straggler; by more, the stream has started again. */
    private static final long STRAGGLING = 3 * GpsTime.SECOND;

    private static final long NEVER = Long.MIN_VALUE;

    private final Target target;
    private final BaseChoice base;
    private final Channels channels;
    private final Calendar calendar;
    private final Omissions omissions;
    private final Consumer<Frame> out;
    private final Arcs arcs = new Arcs();
    private final EpochWriter writer;
    private final SbpReader sbp;
    private final RawxReader rawx;
    private RtcmEpochs rtcmEpochs;
    private RtcmReader rtcm;

    /** The time of the last epoch sent, good only as a time of day, and whether that epoch needed converting. */
    private long lastTime = NEVER;

    private boolean lastConverted;

    /** Whether the rover's last epoch was another supplier's under the same id, whose phases may differ. */
    private boolean supplierChanged;

    private int lastId = Frame.NONE;

    ObservationConverter(
            Target target,
            BaseChoice base,
            Channels channels,
            Calendar calendar,
            Omissions omissions,
            Consumer<Frame> out) {
        this.target = target;
        this.base = base;
        this.channels = channels;
        this.calendar = calendar;
        this.omissions = omissions;
        this.out = out;
        writer = target == Target.SBP
                ? new SbpWriter(arcs, channels, omissions)
                : new MsmWriter(target == Target.RTCM3_MSM4 ? 4 : 7, arcs, channels, omissions);
        sbp = new SbpReader(channels, calendar, omissions);
        rawx = new RawxReader(channels, calendar, omissions);
        rtcmEpochs = new RtcmEpochs(calendar, omissions, this::rtcmEpoch);
        rtcm = new RtcmReader(channels, omissions);
    }

    static boolean reads(Frame frame) {
        return switch (frame.protocol()) {
            case RTCM3 -> RtcmHeader.isObservation(frame.type());
            case SBP -> frame.type() == SbpReader.MSG_OBS;
            case UBX -> frame.type() == RAWX;
            default -> false;
        };
    }

    void accept(Frame frame) {
        if (frame.protocol() == Protocol.RTCM3) {
            acceptRtcm(frame);
            return;
        }
        Message message = Messages.read(frame);
        if (message == null || message.names().isEmpty()) {
            omissions.add(Omission.INVALID, frame);
        } else if (frame.protocol() == Protocol.SBP) {
            acceptSbp(frame, message);
        } else if (RawxReader.time(message) == 0) {
            omissions.add(Omission.NO_WEEK, frame);
        } else {
            calendar.hint(RawxReader.time(message));
            if (isChosen(frame, RawxReader.time(message))) {
                write(rawx.read(message), true);
            }
        }
    }

    /** Ends the epoch in progress. */
    void flush() {
        rtcmEpochs.flush();
        sbp.flush();
    }

    private void acceptSbp(Frame frame, Message message) {
        long time = SbpReader.time(message);
        boolean passes = target == Target.SBP && !lastConverted;
        if (time < GpsTime.WEEK) {
            if (passes) {
                out.accept(frame);
            } else {
                omissions.add(Omission.NO_WEEK, frame);
            }
            return;
        }
        calendar.hint(time);
        if (passes) {
            pass(frame, time);
        } else if (isChosen(frame, time)) {
            Epoch epoch = sbp.add(message);
            if (epoch != null) {
                write(epoch, target != Target.SBP);
            }
        }
    }

    private void acceptRtcm(Frame frame) {
        RtcmHeader header = RtcmHeader.of(frame);
        if (header == null) {
            omissions.add(Omission.INVALID, frame);
            return;
        }
        long time = header.timeOfDay(calendar.leapSecondsNow());
        if (target == Target.RTCM3_MSM7 && !lastConverted) {
            pass(frame, time);
        } else if (isChosen(frame, time)) {
            rtcmEpochs.add(header);
            if (target == Target.RTCM3_MSM7 && !lastConverted) {
                rtcmEpochs.takeOpen().forEach(opening -> pass(opening.frame(), time));
            }
        }
    }

    private void pass(Frame frame, long time) {
        if (base.admits(frame, time)) {
            follow(frame);
            sent(time, false);
        }
        out.accept(frame);
    }

    private boolean isChosen(Frame frame, long time) {
        if (!base.admits(frame, time)) {
            omissions.add(base.isRival(frame) ? Omission.OTHER_BASE : Omission.DUPLICATE, frame);
            return false;
        }
        follow(frame);
        return true;
    }

    private void follow(Frame frame) {
        if (!base.isFollowed(frame)) {
            flush();
            base.follow(frame);
            supplierChanged = lastTime != NEVER;
            rtcmEpochs = new RtcmEpochs(calendar, omissions, this::rtcmEpoch);
            rtcm = new RtcmReader(channels, omissions);
        }
    }

    private void rtcmEpoch(RtcmEpochs.Group group) {
        boolean fitsAlready = target == Target.RTCM3_MSM7 || (target == Target.RTCM3_MSM4 && group.isMsm4());
        if (fitsAlready && !lastConverted) {
            group.messages().forEach(message -> out.accept(message.frame()));
            // The next epoch may need rewriting, and must then carry on from what the rover has seen.
            arcs.restart(group.time(), false);
            rtcm.read(group).observations().forEach(observation -> arcs.advance(observation, group.time()));
            sent(group.time(), false);
            return;
        }
        if (target == Target.SBP) {
            calendar.announce(group.time());
        }
        write(rtcm.read(group), !fitsAlready);
    }

    /**
     * Sends an epoch, unless one of its time has been sent. The first that could pass as it is after converted ones
     * comes here too, so that its lock times show the change.
     */
    private void write(Epoch epoch, boolean converted) {
        long age = lastTime == NEVER ? STRAGGLING : GpsTime.since(epoch.time(), lastTime);
        boolean sameId = base.id() == lastId;
        if (age > -SAME_EPOCH && age < STRAGGLING) {
            omissions.add(Omission.DUPLICATE, "epoch");
            return;
        }
        if (supplierChanged) {
            arcs.restart(epoch.time(), sameId);
        }
        writer.write(epoch, base.id()).forEach(out);
        sent(epoch.time(), converted);
    }

    private void sent(long time, boolean converted) {
        lastTime = time;
        lastId = base.id();
        lastConverted = converted;
        supplierChanged = false;
    }
}
