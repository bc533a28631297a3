package io.gnssbroker.nav;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Makes a {@link Fix} and a {@link Sky} once an epoch from the frames of one connection. It belongs to one thread.
 *
 * <p>Few receivers mark the end of an epoch, so it learns which messages make one up and reports as soon as they have
 * all come. The first epoch is therefore reported when the second begins, or on {@link #flush}.
 *
 * <p>Each SBP sender is a receiver of its own, of which the {@value #MAX_SBP_SENDERS} heard last are followed. Sender
 * 0, a rover's echo of its base, is ignored. UBX and NMEA on one connection are taken to be one receiver.
 */
public final class Navigator {
    private static final int MAX_SBP_SENDERS = 16;

    private final Consumer<NavMessage> out;
    private final Map<Integer, SbpReports> sbp = new LinkedHashMap<>(16, 0.75f, true);
    private final FixEpochs fixes;
    private final SkyCycles skies;
    private final UbxReports ubx;
    private final NmeaReports nmea;

    /** Makes one that hands its messages to {@code out}, which must not call it back. */
    public Navigator(Consumer<NavMessage> out) {
        this.out = out;
        skies = new SkyCycles(out);
        fixes = new FixEpochs(out, skies::epochEnded);
        ubx = new UbxReports(fixes, skies);
        nmea = new NmeaReports(fixes, skies);
    }

    /** Takes the connection's next frame, of any kind, and does not release it. */
    public void accept(Frame frame) {
        if (frame.protocol() == Protocol.SBP && frame.sender() != 0 && SbpReports.reads(frame.type())) {
            sbp.computeIfAbsent(frame.sender(), sender -> new SbpReports(sender.toString(), out))
                    .accept(frame);
            if (sbp.size() > MAX_SBP_SENDERS) {
                Iterator<SbpReports> oldest = sbp.values().iterator();
                oldest.next().flush();
                oldest.remove();
            }
        } else if (frame.protocol() == Protocol.UBX) {
            ubx.accept(frame);
        } else if (frame.protocol() == Protocol.NMEA) {
            nmea.accept(frame);
        }
    }

    /**
     * Reports the epochs that are still open: call it when the input ends or has paused. More frames may follow, and no
     * epoch is reported twice.
     */
    public void flush() {
        sbp.values().forEach(SbpReports::flush);
        fixes.flush();
        skies.flush();
    }
}
