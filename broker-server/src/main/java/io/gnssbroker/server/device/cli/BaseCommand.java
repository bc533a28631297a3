package io.gnssbroker.server.device.cli;

import io.gnssbroker.geo.Position;
import io.gnssbroker.server.device.Receiver;
import io.gnssbroker.server.device.sbp.Piksi;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.ubx.Ublox;
import io.gnssbroker.server.device.ubx.UbloxBase;
import io.gnssbroker.server.device.ubx.UbloxBase.Port;
import io.gnssbroker.server.device.ubx.UbloxBase.Survey;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code device TARGET base ...} */
@Command(name = "base", description = "Turns the receiver into a base, with the messages that rovers need.")
final class BaseCommand implements Callable<Integer> {
    private static final Duration DEFAULT_DURATION = Duration.ofMinutes(5);
    private static final double DEFAULT_SURVEY_METRES = 2;
    private static final double DEFAULT_FIXED_METRES = 0.01;

    /** The variance of CFG-TMODE, in square millimetres, fits 32 bits up to here. */
    private static final double MAX_METRES = 65;

    private static final double MIN_METRES = 0.001;

    /** A receiver may take an epoch or two to report that it has begun. */
    private static final int MAX_IDLE_POLLS = 15;

    @ParentCommand
    private DeviceCommand device;

    @Option(names = "--survey-in", description = "Let a u-blox find its place by averaging.")
    private boolean survey;

    @Option(
            names = "--fixed",
            paramLabel = "LAT,LON,HEIGHT",
            description = "The antenna's place: degrees, and metres above the ellipsoid.")
    private @Nullable String fixed;

    @Option(names = "--duration", paramLabel = "TIME", description = "The least time to survey (5m).")
    private @Nullable String duration;

    @Option(
            names = "--accuracy",
            paramLabel = "METRES",
            description = "What the survey must reach (2), or how well the place is known (0.01).")
    private @Nullable Double accuracy;

    @Option(names = "--no-wait", description = "Start the survey, and do not follow it.")
    private boolean noWait;

    @Option(names = "--msm7", description = "Send MSM7 rather than the smaller MSM4.")
    private boolean msm7;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            split = ",",
            description = "Where a u-blox 9 or later sends RTCM: of uart1, uart2 and usb (uart1,usb).")
    private @Nullable List<Port> ports;

    @Option(names = "--save", description = "Keep all this over a loss of power.")
    private boolean save;

    @Override
    public Integer call() throws IOException {
        String place = fixed;
        if (survey == (place != null)) {
            throw device.misuse("give either --survey-in or --fixed LAT,LON,HEIGHT");
        }
        Position position = place == null ? null : device.checked(() -> Position.parse(place));
        Duration least = device.duration("--duration", duration, DEFAULT_DURATION);
        double metres = Objects.requireNonNullElse(accuracy, survey ? DEFAULT_SURVEY_METRES : DEFAULT_FIXED_METRES);
        if (!(metres >= MIN_METRES && metres <= MAX_METRES)) {
            throw device.misuse("--accuracy runs from " + MIN_METRES + " to " + MAX_METRES + " metres");
        }
        device.talk(talk -> {
            Optional<Piksi> piksi = new Receiver(talk).asPiksi();
            if (piksi.isPresent()) {
                setUp(piksi.get(), position);
            } else {
                setUp(talk, position, least, metres);
            }
        });
        if (!save) {
            device.say("this lasts until the receiver loses power; --save keeps it");
        }
        return ExitCode.OK;
    }

    private void setUp(Piksi piksi, @Nullable Position position) throws IOException {
        if (position == null) {
            throw DeviceException.refused("a Piksi cannot survey itself in; use --fixed LAT,LON,HEIGHT");
        }
        piksi.standAt(position);
        if (save) {
            piksi.save();
        }
        device.say("base at " + position + "; it sends that while its own fix is within 50 m");
    }

    private void setUp(Conversation talk, @Nullable Position position, Duration least, double metres)
            throws IOException {
        Ublox ublox = new Ublox(talk);
        UbloxBase base = UbloxBase.of(ublox);
        List<String> on = base.switchMessagesOn(Objects.requireNonNullElse(ports, List.of(Port.UART1, Port.USB)), msm7);
        device.say(
                on.isEmpty()
                        ? "this receiver sends no observations, so it can serve time only"
                        : "on: " + String.join(", ", on));
        if (position != null) {
            base.standAt(position, metres);
        } else {
            base.startSurvey(least, metres);
        }
        if (save) {
            ublox.save();
        }
        if (position != null) {
            device.say("base at " + position);
        } else if (noWait) {
            device.say("survey started");
        } else {
            Survey done = follow(talk, base, least, metres);
            device.say(String.format(
                    Locale.ROOT, "base at %s, to %.3f m after %d s", done.mean(), done.accuracy(), done.seconds()));
        }
    }

    private Survey follow(Conversation talk, UbloxBase base, Duration least, double metres) throws IOException {
        try (ProgressBar bar = device.progress("s")) {
            for (int idle = 0; idle < MAX_IDLE_POLLS; talk.pause()) {
                Survey now = base.survey();
                bar.show(String.format(
                        Locale.ROOT,
                        "%s %d of at least %d s, %.3f m of at most %.3f m",
                        ProgressBar.bar(now.seconds(), least.toSeconds()),
                        now.seconds(),
                        least.toSeconds(),
                        now.accuracy(),
                        metres));
                if (now.valid() && !now.active()) {
                    return now;
                }
                idle = now.active() ? 0 : idle + 1;
            }
        }
        throw DeviceException.refused("the receiver is not surveying; it may have restarted, or lack a fix");
    }
}
