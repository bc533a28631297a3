package io.gnssbroker.server.device;

import io.gnssbroker.server.testing.Product;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.testing.Needs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/**
 * A receiver on a pseudo-terminal. It frames and checks bytes by itself, and its subclasses use none of the product's
 * message tables, so that a mistake there cannot cancel out. By itself it is a device that never answers.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here is a whole array.
class SimulatedDevice implements AutoCloseable {
    /** What the tests give as --retry. A late reply takes longer. */
    static final String RETRY = "60ms";

    private static final long LATE_NANOS = 100_000_000;

    final Path port;

    /** Each valid frame that has come, in hex. */
    final List<String> requests = new CopyOnWriteArrayList<>();

    /** Bytes that were no part of a valid frame. */
    final AtomicInteger junk = new AtomicInteger();

    /** Requests, in hex, that the device is unplugged on or does not hear. */
    volatile Predicate<String> unplugOn = request -> false;

    volatile Predicate<String> deafTo = request -> false;

    final AtomicInteger repliesLost = new AtomicInteger();
    private final Process socat;
    private volatile Random faults;

    SimulatedDevice(Path port) throws IOException {
        this.port = port;
        socat = new ProcessBuilder(Needs.program("socat"), "pty,raw,echo=0,link=" + port, "stdio")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        Rig.until(() -> Files.exists(port));
        Thread reader = new Thread(this::read, "simulated-device");
        reader.setDaemon(true);
        reader.start();
    }

    /** From now on one reply in twelve is lost, and one in thirty is late. */
    final void beUnreliable(long seed) {
        faults = new Random(seed);
    }

    final String url() {
        return "serial://" + port;
    }

    /** Runs {@code gnss-broker device} on this device's port. */
    final Product.Result run(String... args) {
        return device(url(), args);
    }

    /** Runs it with this text as the user's answer. */
    final Product.Result answering(String answer, String... args) {
        InputStream usual = System.in;
        System.setIn(new ByteArrayInputStream(ascii(answer)));
        try {
            return run(args);
        } finally {
            System.setIn(usual);
        }
    }

    static Product.Result device(String target, String... args) {
        List<String> all = new ArrayList<>(List.of("device", target));
        all.addAll(List.of(args));
        all.addAll(List.of("--retry", RETRY));
        return Product.run(all.toArray(String[]::new));
    }

    protected void onSbp(int type, int sender, ByteBuffer payload) {}

    protected void onUbx(int type, ByteBuffer payload) {}

    protected void onNmea(String text) {}

    private void read() {
        try (DataInputStream in = new DataInputStream(socat.getInputStream())) {
            while (true) {
                readFrame(in, in.readUnsignedByte());
            }
        } catch (IOException unplugged) {
            socat.destroy();
        }
    }

    private void readFrame(DataInputStream in, int first) throws IOException {
        if (first == 0x55) {
            ByteBuffer head = take(in, 5);
            ByteBuffer payload = take(in, head.get(4) & 0xFF);
            int type = head.getShort(0) & 0xFFFF;
            int sender = head.getShort(2) & 0xFFFF;
            if (heard(sbp(type, sender, payload.array()), first, head, payload, take(in, 2))) {
                onSbp(type, sender, payload);
            }
        } else if (first == 0xB5) {
            ByteBuffer head = take(in, 5);
            ByteBuffer payload = take(in, head.getShort(3) & 0xFFFF);
            int type = (head.get(1) & 0xFF) << 8 | (head.get(2) & 0xFF);
            if (heard(ubx(type, payload.array()), first, head, payload, take(in, 2))) {
                onUbx(type, payload);
            }
        } else if (first == '$') {
            StringBuilder text = new StringBuilder();
            for (int c; (c = in.readUnsignedByte()) != '*'; ) {
                text.append((char) c);
            }
            if (heard(nmea(text.toString()), first, ByteBuffer.wrap(ascii(text + "*")), take(in, 4))) {
                onNmea(text.toString());
            }
        } else {
            junk.incrementAndGet();
        }
    }

    private boolean heard(byte[] rebuilt, int first, ByteBuffer... parts) throws IOException {
        StringBuilder request = new StringBuilder("%02x".formatted(first));
        for (ByteBuffer part : parts) {
            request.append(hex(part.array()));
        }
        if (!hex(rebuilt).contentEquals(request)) {
            junk.addAndGet(request.length() / 2);
            return false;
        }
        requests.add(request.toString());
        if (unplugOn.test(request.toString())) {
            throw new IOException("unplugged");
        }
        return !deafTo.test(request.toString());
    }

    private static ByteBuffer take(DataInputStream in, int length) throws IOException {
        ByteBuffer bytes = buffer(length);
        in.readFully(bytes.array());
        return bytes;
    }

    protected final void reply(byte[] frame) {
        int luck = faults == null ? -1 : faults.nextInt(60);
        if (luck >= 0 && luck < 5) {
            repliesLost.incrementAndGet();
            return;
        } else if (luck == 5 || luck == 6) {
            LockSupport.parkNanos(LATE_NANOS);
        }
        emit(frame);
    }

    /** Sends bytes without fail, if the device is plugged in. */
    final synchronized void emit(byte[] bytes) {
        try {
            socat.getOutputStream().write(bytes);
            socat.getOutputStream().flush();
        } catch (IOException unplugged) {
            socat.destroy();
        }
    }

    /** Unplugs it. */
    @Override
    public void close() {
        socat.destroy();
        socat.onExit().join();
    }

    static byte[] sbp(int type, int sender, byte[]... parts) {
        byte[] payload = join(parts);
        if (payload.length > 255) {
            throw new IllegalArgumentException("SBP cannot carry " + payload.length + " bytes");
        }
        ByteBuffer frame = buffer(payload.length + 8).put((byte) 0x55);
        frame.putShort((short) type)
                .putShort((short) sender)
                .put((byte) payload.length)
                .put(payload);
        int crc = 0;
        for (int i = 1; i < frame.position(); i++) {
            crc ^= (frame.get(i) & 0xFF) << 8;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 0x8000) != 0 ? crc << 1 ^ 0x1021 : crc << 1;
            }
        }
        return frame.putShort((short) crc).array();
    }

    static byte[] ubx(int type, byte[]... parts) {
        byte[] payload = join(parts);
        ByteBuffer frame = buffer(payload.length + 8).put(bytes("b562"));
        frame.put((byte) (type >> 8))
                .put((byte) type)
                .putShort((short) payload.length)
                .put(payload);
        int a = 0;
        int b = 0;
        for (int i = 2; i < frame.position(); i++) {
            a += frame.get(i);
            b += a;
        }
        return frame.put((byte) a).put((byte) b).array();
    }

    /** Returns the hex of a UBX frame whose payload is given in hex. */
    static String ubxHex(int type, String payload) {
        return hex(ubx(type, bytes(payload)));
    }

    static byte[] nmea(String text) {
        return ascii("$%s*%02X\r\n".formatted(text, text.chars().reduce(0, (a, b) -> a ^ b)));
    }

    static ByteBuffer buffer(int length) {
        return ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (byte[] part : parts) {
            all.writeBytes(part);
        }
        return all.toByteArray();
    }

    static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }

    static byte[] random(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }
}
