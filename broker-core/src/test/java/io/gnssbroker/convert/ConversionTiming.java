package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;

/**
 * Prints the processor time that a converter takes for an epoch of a recording, with the other messages since the last: in a fresh
 * JVM, and after twenty passes. The arguments are the file and the target.
 */
public final class ConversionTiming {
    private static final int PASSES = 20;
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    private ConversionTiming() {}

    public static void main(String[] args) throws IOException {
        List<Frame> frames = Frames.split(Files.readAllBytes(Path.of(args[0])));
        for (int pass = 0; pass <= PASSES; pass++) {
            List<Long> nanos = pass(frames, Target.of(args[1]));
            if (pass % PASSES == 0) {
                System.out.printf(
                        "%s: %d epochs, median %.2f ms%n",
                        pass == 0 ? "fresh" : "warm", nanos.size(), nanos.get(nanos.size() / 2) / 1e6);
            }
        }
    }

    private static List<Long> pass(List<Frame> frames, Target target) {
        Converter converter = new Converter(target, null, Clock.systemUTC(), new ConversionListener() {});
        List<Long> epochs = new ArrayList<>();
        long spent = 0;
        for (Frame frame : frames) {
            List<Frame> results = new ArrayList<>();
            long start = THREADS.getCurrentThreadCpuTime();
            converter.accept(frame, results::add);
            spent += THREADS.getCurrentThreadCpuTime() - start;
            if (results.stream().anyMatch(ConversionTiming::isObservation)) {
                epochs.add(spent);
                spent = 0;
            }
        }
        return epochs.stream().sorted().toList();
    }

    private static boolean isObservation(Frame frame) {
        Message message = Messages.read(frame);
        return message != null && (message.has("obs") || message.has("cell_mask"));
    }
}
