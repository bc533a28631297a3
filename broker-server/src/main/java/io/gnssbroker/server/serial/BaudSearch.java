package io.gnssbroker.server.serial;

import com.fazecast.jSerialComm.SerialPort;
import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framer;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.frame.Protocol;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a port's rate by listening at one after another. It never writes, since a u-blox switches its input off after
 * a burst of framing errors. It blocks, and belongs to one thread.
 */
final class BaudSearch {
    /** The commonest first. The first Piksi used a million. */
    static final List<Integer> RATES =
            List.of(115_200, 9600, 38_400, 460_800, 230_400, 57_600, 921_600, 19_200, 4800, 1_000_000);

    /** NE is left out, as its frames need have no checksum. */
    private static final Framing CHECKED =
            Framing.of(Set.of(Protocol.SBP, Protocol.UBX, Protocol.NMEA, Protocol.RTCM3));

    /** Receivers speak at least once a second. */
    private static final long LISTEN = TimeUnit.MILLISECONDS.toNanos(1200);

    /** The library's time-outs come in steps of this. */
    private static final int READ_MILLIS = 100;

    /** One could be chance. */
    private static final int FRAMES_NEEDED = 2;

    /** More than the longest frames that receivers send. */
    private static final int MAX_BYTES = 16 * 1024;

    private final SerialPort port;
    private final BooleanSupplier cancelled;
    private final ByteArrayOutputStream heard = new ByteArrayOutputStream();
    private int frames;
    private boolean noise;

    BaudSearch(SerialPort port, BooleanSupplier cancelled) {
        this.port = port;
        this.cancelled = cancelled;
    }

    /** Leaves the port at the rate that it returns, or closes it and throws. */
    int run(int likeliest, String path) throws PortException {
        port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_MILLIS, 0);
        for (int rate :
                Stream.concat(Stream.of(likeliest), RATES.stream()).distinct().toList()) {
            Boolean fits = tries(rate);
            if (fits == null) {
                port.closePort();
                throw PortException.missing(path);
            } else if (fits) {
                port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, LineSettings.READ_TIMEOUT_MILLIS, 0);
                return rate;
            }
        }
        port.closePort();
        throw PortException.noRate(path, noise);
    }

    /** Returns what was read at the rate that fits, which is the start of the stream. */
    byte[] heard() {
        return heard.toByteArray();
    }

    /** Returns null if the device has gone. */
    private @Nullable Boolean tries(int rate) {
        if (port.getBaudRate() != rate) {
            // An adapter may lack a rate. The library then keeps it for the next change, which is harmless.
            if (!port.setBaudRate(rate)) {
                return false;
            }
            // Bytes from before the change would speak for the wrong rate.
            port.flushIOBuffers();
        }
        heard.reset();
        frames = 0;
        byte[] buffer = new byte[4096];
        long start = System.nanoTime();
        try (Framer framer = new Framer(CHECKED)) {
            // A first frame earns the time for a second.
            while (frames < FRAMES_NEEDED
                    && heard.size() < MAX_BYTES
                    && System.nanoTime() - start < LISTEN * (1 + frames)
                    && !cancelled.getAsBoolean()) {
                int count = port.readBytes(buffer, buffer.length);
                if (count < 0) {
                    return null;
                }
                noise |= count > 0;
                heard.write(buffer, 0, count);
                framer.feed(Unpooled.wrappedBuffer(Arrays.copyOf(buffer, count)), this::count);
            }
            // A false header may be holding real frames back.
            framer.finish(this::count);
        }
        return frames >= FRAMES_NEEDED;
    }

    private void count(Frame frame) {
        frames++;
        frame.release();
    }
}
