package io.gnssbroker.convert;

import io.gnssbroker.convert.Ephemeris.Glonass;
import io.gnssbroker.convert.Ephemeris.Kepler;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.message.Role;
import java.time.Clock;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Converts one base's stream to a {@link Target}. Give it every frame, in order: those that are no corrections yield
 * nothing, but may tell it the date. Corrections in the target's protocol pass as they are, except that
 * {@link Target#RTCM3_MSM4} rewrites other observations.
 *
 * <p>One thread owns an instance. It borrows the frames that it is given, and lends those that it gives out: retain or
 * copy one to keep it.
 */
public final class Converter {
    private static final int SBP_FORWARD = 0x0402;
    private static final int RTCM_WRAPPER = 4062;
    private static final int UBX_RAW = 0x0210;
    private static final int NE_RAW = 0x0200;

    private final Protocol protocol;
    private final Omissions omissions;
    private final Calendar calendar;
    private final Channels channels = new Channels();
    private final BaseChoice base;
    private final ObservationConverter observations;
    private final List<Frame> results = new ArrayList<>();
    private boolean positionPasses;
    private boolean biasesPass;

    /**
     * Makes a converter. A stream that does not tell its week is taken to start within three days of {@code date} or,
     * if that is null, of the time on {@code clock}.
     */
    public Converter(Target target, @Nullable LocalDate date, Clock clock, ConversionListener listener) {
        protocol = target.protocol;
        omissions = new Omissions(listener);
        calendar = new Calendar(clock, date, listener);
        base = new BaseChoice(protocol);
        observations = new ObservationConverter(target, base, channels, calendar, omissions, results::add);
    }

    /**
     * Looks ahead in a recording, whose first epochs may come before anything that tells their week. Call it with the
     * frames from the start until it returns true, then convert from the start.
     *
     * @return whether there is nothing more to learn
     */
    public boolean preview(Frame frame) {
        if (protocol != Protocol.SBP) {
            return true;
        }
        TimeHints.read(frame, calendar);
        if (frame.protocol() != Protocol.RTCM3) {
            return frame.protocol() == Protocol.SBP && ObservationConverter.reads(frame);
        }
        if (isEphemeris(frame)) {
            readEphemeris(frame);
        }
        RtcmHeader header = RtcmHeader.isObservation(frame.type()) ? RtcmHeader.of(frame) : null;
        if (header != null && !header.isGlonass()) {
            calendar.observe(header.time());
        }
        return calendar.isSettled();
    }

    /** Takes the next frame and gives {@code out} whatever is ready. An epoch is ready with its last frame. */
    public void accept(Frame frame, Consumer<Frame> out) {
        TimeHints.read(frame, calendar);
        if (ObservationConverter.reads(frame)) {
            observations.accept(frame);
        } else if (isEphemeris(frame)) {
            ephemeris(frame);
        } else if (Station.isPosition(frame) || Station.isBiases(frame)) {
            station(frame);
        } else {
            other(frame);
        }
        deliver(out);
    }

    /** Ends the stream, and gives {@code out} an RTCM epoch whose last message never came. */
    public void finish(Consumer<Frame> out) {
        observations.flush();
        deliver(out);
    }

    private void deliver(Consumer<Frame> out) {
        try {
            results.forEach(out);
        } finally {
            results.clear();
        }
    }

    private static boolean isEphemeris(Frame frame) {
        int type = frame.type();
        return frame.protocol() == Protocol.SBP
                ? SbpEphemerides.reads(type)
                : frame.protocol() == Protocol.RTCM3
                        && (type == RtcmGlonassEphemerides.TYPE || RtcmKeplerEphemerides.reads(type));
    }

    private @Nullable Ephemeris readEphemeris(Frame frame) {
        if (frame.protocol() == Protocol.SBP) {
            return SbpEphemerides.read(frame);
        }
        Message message = Messages.read(frame);
        if (message == null || !Constellation.isSatellite(message.getInt("satellite"))) {
            return null;
        }
        return frame.type() == RtcmGlonassEphemerides.TYPE
                ? RtcmGlonassEphemerides.read(message, calendar)
                : RtcmKeplerEphemerides.read(frame.type(), message, calendar);
    }

    private void ephemeris(Frame frame) {
        Ephemeris ephemeris = readEphemeris(frame);
        if (ephemeris instanceof Glonass glonass) {
            channels.learn(glonass.satellite(), glonass.channel());
            if (frame.protocol() == Protocol.SBP) {
                // Its time is a quarter of an hour in UTC: on a radio link, all that tells of a new leap second.
                calendar.leapSeconds.declare((int) (glonass.toe() % Glonass.INTERVAL / GpsTime.SECOND), glonass.toe());
            }
        }
        if (frame.protocol() == protocol) {
            results.add(frame);
        } else if (ephemeris == null) {
            omissions.add(Omission.INVALID, frame);
        } else if (protocol == Protocol.SBP) {
            calendar.announceWithoutObservations();
            build(frame, () -> SbpEphemerides.write(ephemeris, base.id()));
        } else if (ephemeris instanceof Kepler kepler) {
            build(frame, () -> RtcmKeplerEphemerides.write(kepler));
        } else {
            build(frame, () -> RtcmGlonassEphemerides.write((Glonass) ephemeris));
        }
    }

    private void station(Frame frame) {
        boolean isPosition = Station.isPosition(frame);
        if (frame.protocol() == protocol) {
            positionPasses |= isPosition;
            biasesPass |= !isPosition;
            base.passes(frame);
            results.add(frame);
            return;
        }
        Station station = Station.read(frame);
        if (station == null) {
            omissions.add(Omission.INVALID, frame);
        } else if (base.isRival(frame)) {
            omissions.add(Omission.OTHER_BASE, frame);
        } else if (isPosition ? positionPasses : biasesPass) {
            omissions.add(Omission.DUPLICATE, frame);
        } else {
            build(frame, () -> station.write(protocol, base.idFor(frame)));
        }
    }

    private void build(Frame from, Supplier<Frame> result) {
        try {
            results.add(result.get());
        } catch (IllegalArgumentException e) {
            omissions.add(Omission.INVALID, from);
        }
    }

    private void other(Frame frame) {
        int type = frame.type();
        if (frame.protocol() == Protocol.UBX && type == UBX_RAW) {
            omissions.add(Omission.OLD_OBSERVATIONS, frame);
        } else if (frame.protocol() == Protocol.NE && type == NE_RAW) {
            omissions.add(Omission.NO_WEEK, frame);
        } else if (mayHoldCommand(frame)) {
            omissions.add(Omission.NO_EQUIVALENT, frame);
        } else if (Catalogue.role(frame.protocol(), type) == Role.CORRECTION) {
            if (frame.protocol() == protocol) {
                results.add(frame);
            } else {
                omissions.add(reasonAgainst(frame), frame);
            }
        }
    }

    private static boolean mayHoldCommand(Frame frame) {
        if (frame.protocol() != Protocol.RTCM3 || frame.type() != RTCM_WRAPPER) {
            return frame.protocol() == Protocol.SBP && frame.type() == SBP_FORWARD;
        }
        int inner = frame.payload().readableBytes() < 4 ? 0 : frame.payload().getUnsignedShort(2);
        return inner == SBP_FORWARD || Catalogue.isDangerous(Protocol.SBP, inner);
    }

    private static Omission reasonAgainst(Frame frame) {
        int type = frame.type();
        boolean sbp = frame.protocol() == Protocol.SBP;
        if (sbp ? type >= 0x5DC && type <= 0x605 : (type >= 1057 && type <= 1068) || (type >= 1240 && type <= 1270)) {
            return Omission.SSR;
        }
        return sbp && SbpReader.isOld(type) ? Omission.OLD_OBSERVATIONS : Omission.NO_EQUIVALENT;
    }
}
