package io.gnssbroker.server.device;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** The settings and files of a Piksi, in three generations of SBP. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here is a whole array.
final class SimulatedPiksi extends SimulatedDevice {
    static final int SENDER = 1228;

    enum Generation {
        /** Replies have the id of their request, and nothing has a sequence number. */
        V0_15,
        /** A write gets no verdict, and a listing ends with 0xFF. */
        V2_1,
        V5_0
    }

    /** By {@code SECTION\0NAME}. */
    final Map<String, String> settings = new ConcurrentSkipListMap<>(Map.of(
            "solution\0soln_freq", "10",
            "ntrip\0password", "hunter2",
            "surveyed_position\0broadcast", "False",
            "surveyed_position\0surveyed_lat", "0",
            "surveyed_position\0surveyed_lon", "0",
            "surveyed_position\0surveyed_alt", "0",
            "system_info\0firmware_version", "v2.3.17",
            "system_info\0serial_number", "00108051"));

    final Map<String, byte[]> files = new ConcurrentSkipListMap<>();
    volatile Map<String, String> saved = Map.of();
    volatile int largestPiece = 255;
    private final Generation generation;
    private final boolean old;

    SimulatedPiksi(Path port, Generation generation) throws IOException {
        super(port);
        this.generation = generation;
        old = generation == Generation.V0_15;
        settings.put(old ? "system_info\0hw_revision" : "system_info\0product_id", old ? "piksi_2.3.1" : "Piksi Multi");
    }

    @Override
    protected void onSbp(int type, int sender, ByteBuffer payload) {
        if (sender != 0x42) {
            return;
        }
        switch (type) {
            case 0xA0 -> write(text(payload.array()).split("\0", -1));
            case 0xA1 -> saved = Map.copyOf(settings);
            case 0xA2 -> byIndex(payload);
            case 0xA4 -> {
                if (!old) {
                    read(0xA5, text(payload.array()).split("\0", -1));
                }
            }
            case 0xA8, 0xA9, 0xAD -> file(type, payload);
            case 0xAC -> files.remove(name(payload));
            default -> {}
        }
    }

    private void read(int replyType, String[] parts) {
        String key = parts[0] + "\0" + parts[1];
        if (parts.length == 3 && settings.containsKey(key)) {
            answer(replyType, ascii(key + "\0" + settings.get(key) + "\0"));
        }
    }

    private void write(String[] parts) {
        if (old && parts.length == 3) {
            read(0xA0, parts);
            return;
        }
        String key = parts[0] + "\0" + parts[1];
        int status = !settings.containsKey(key)
                ? 2
                : parts[0].equals("system_info")
                        ? 4
                        : parts[1].equals("soln_freq") && !parts[2].matches("1|2|5|10") ? 1 : 0;
        if (status == 0) {
            settings.put(key, parts[2]);
        }
        if (generation == Generation.V5_0) {
            byte[] now = ascii(key + "\0" + settings.getOrDefault(key, "") + "\0");
            reply(sbp(0xAF, status == 2 ? 0x42 : SENDER, new byte[] {(byte) status}, now));
        } else if (status != 0 && old) {
            emit(sbp(0x10, SENDER, ascii("Error in settings write message\n")));
        }
    }

    private void byIndex(ByteBuffer payload) {
        List<String> keys = List.copyOf(settings.keySet());
        int index = payload.getShort(0);
        if (index >= keys.size()) {
            answer(old ? 0xA2 : 0xA6);
            return;
        }
        String key = keys.get(index);
        String hint = key.endsWith("broadcast") ? "enum:False,True\0" : "";
        answer(old ? 0xA2 : 0xA7, payload.array(), ascii(key + "\0" + settings.get(key) + "\0" + hint));
    }

    private void file(int type, ByteBuffer request) {
        byte[] tie = old ? request.array() : buffer(4).putInt(request.getInt()).array();
        int offset = request.getInt();
        if (type == 0xA8) {
            int length = Math.min(request.get() & 0xFF, largestPiece);
            byte[] file = files.getOrDefault(name(request), new byte[0]);
            int from = Math.min(offset, file.length);
            answer(old ? type : 0xA3, tie, Arrays.copyOfRange(file, from, Math.min(file.length, from + length)));
        } else if (type == 0xA9) {
            String folder = name(request);
            String prefix = folder.equals(".") ? "" : folder + "/";
            List<String> page = files.keySet().stream()
                    .filter(name -> name.startsWith(prefix) && name.indexOf('/', prefix.length()) < 0)
                    .map(name -> name.substring(prefix.length()) + "\0")
                    .skip(offset)
                    .limit(4)
                    .toList();
            String end = page.size() < 4 && generation != Generation.V5_0 ? "\u00FF" : "";
            answer(old ? type : 0xAA, tie, ascii(String.join("", page) + end));
        } else {
            String name = name(request);
            byte[] before = files.getOrDefault(name, new byte[0]);
            byte[] after = Arrays.copyOf(before, Math.max(before.length, offset + request.remaining()));
            request.get(after, offset, request.remaining());
            files.put(name, after);
            answer(old ? type : 0xAB, tie);
        }
    }

    private void answer(int type, byte[]... payload) {
        reply(sbp(type, SENDER, payload));
    }

    private static String name(ByteBuffer request) {
        StringBuilder name = new StringBuilder();
        for (byte c; (c = request.get()) != 0; ) {
            name.append((char) c);
        }
        return name.toString();
    }

    private static String text(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }
}
