package io.gnssbroker.server.device.cli;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.server.device.LocalFiles;
import io.gnssbroker.server.device.ubx.Aiding;
import io.gnssbroker.server.device.ubx.AlpDownload;
import io.gnssbroker.server.device.ubx.Ublox;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code device TARGET aid ...} */
@Command(name = "aid", description = "Gives a u-blox 5 to 8 what it needs for a quick start.")
final class AidCommand {
    /** A full set takes 5 kB. */
    private static final int MAX_BYTES = 1024 * 1024;

    @ParentCommand
    private DeviceCommand device;

    @Command(name = "save", description = "Writes the receiver's position, ephemerides, health and almanac to a file.")
    void save(@Parameters(paramLabel = "FILE", description = "It gets UBX frames.") Path name) throws IOException {
        List<Frame> frames = new ArrayList<>();
        try (PartFile file = new PartFile(name)) {
            device.talk(talk -> frames.addAll(new Aiding(new Ublox(talk)).save()));
            for (Frame frame : frames) {
                file.out().write(frame.bytes());
            }
            file.finish();
        }
        device.say("saved " + frames.size() + " messages to " + name);
    }

    @Command(name = "load", description = "Sends such a file: AID-INI with this host's time, then EPH, HUI and ALM.")
    void load(
            @Parameters(paramLabel = "FILE", description = "UBX frames, in any order.") Path name,
            @Option(names = "--no-time", description = "Tell no time, as this host's may be wrong.") boolean noTime)
            throws IOException {
        List<Frame> frames = Aiding.inOrder(Frames.split(LocalFiles.read(name, MAX_BYTES)));
        if (frames.isEmpty()) {
            throw new IOException(
                    name + " holds no AID-INI, AID-EPH, AID-HUI or AID-ALM; 'aid save' writes such a file");
        }
        device.talk(talk -> {
            int kept;
            try (ProgressBar bar = device.progress("messages")) {
                kept = new Aiding(new Ublox(talk)).load(frames, noTime ? null : InstantSource.system(), bar);
            }
            device.say("sent " + frames.size() + " messages; the receiver has data for " + kept);
        });
    }

    @Command(name = "alp", description = "Writes an AlmanacPlus file to the receiver's flash.")
    void alp(@Parameters(paramLabel = "FILE", description = "An .alp file.") Path name) throws IOException {
        byte[] file = LocalFiles.readAlmanacPlus(name);
        try (ProgressBar bar = device.progress("bytes")) {
            device.talk(talk -> new AlpDownload(talk, file, bar).run());
        }
        device.say("the receiver has checked and accepted " + file.length + " bytes");
    }
}
