package io.gnssbroker.server.device;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A u-blox receiver of one of four generations, or a port of one that takes NMEA alone. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here is a whole array.
final class SimulatedUblox extends SimulatedDevice {
    enum Model {
        LEA_5T(0x061D, 28, "00040005", Set.of(0x0210, 0x0211, 0x0B32)),
        LEA_M8T(0x063D, 28, "00080000", Set.of(0x0213, 0x0215)),
        /** With firmware that has neither MSM4 nor Galileo. */
        NEO_M8P(0x0671, 40, "00080000", Set.of(0xF505, 0xF54D, 0xF557, 0xF57F, 0xF5E6)),
        ZED_F9P(0, 0, "00190000", Set.of()),
        NMEA_ONLY(0, 0, "", Set.of());

        final int timeMode;
        final int timeModeLength;
        final String hardware;

        @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
        final Set<Integer> outputs;

        Model(int timeMode, int timeModeLength, String hardware, Set<Integer> outputs) {
            this.timeMode = timeMode;
            this.timeModeLength = timeModeLength;
            this.hardware = hardware;
            this.outputs = outputs;
        }
    }

    /** The keys that have been written, or that a test may read. */
    final Map<Integer, Long> keys = new ConcurrentHashMap<>(Map.of(0x30210001, 1000L, 0x30210002, 1L, 0x20030001, 0L));

    /** By class and id. */
    final Map<Integer, Integer> rates = new ConcurrentHashMap<>();

    /** The payloads of other CFG messages, by type. */
    final Map<Integer, byte[]> config = new ConcurrentHashMap<>();

    /** Payloads by type and satellite, and the types in the order that they were given. */
    final Map<Integer, byte[]> aiding = new ConcurrentHashMap<>();

    final List<Integer> aidingOrder = new CopyOnWriteArrayList<>();

    /** Stands in for the checksum inside an AlmanacPlus file. */
    volatile byte[] validAlp = {};

    volatile byte[] flash = {};
    private final ByteArrayOutputStream download = new ByteArrayOutputStream();
    private final Model model;
    private int surveyPolls;

    SimulatedUblox(Path port, Model model) throws IOException {
        super(port);
        this.model = model;
        config.put(0x0608, bytes("e803 0100 0100"));
        config.put(0x0600, bytes("01000000 c0080000 80250000 0700 0300 00000000"));
        config.put(model.timeMode, new byte[model.timeModeLength]);
        aiding.put(0x0B01 << 8, new byte[48]);
        aiding.put(0x0B02 << 8, new byte[72]);
    }

    @Override
    protected void onNmea(String text) {
        switch (text) {
            case "PUBX,00" ->
                reply(nmea("PUBX,00,081350.00,4717.113210,N,00833.915187,E,546.589,G3,2.1,2.0,0.007,77.52,0.007,,"
                        + "0.92,1.19,0.77,9,0,0"));
            case "EIGPQ,RMC" -> reply(nmea("GPRMC,083559.00,A,4717.11437,N,00833.91522,E,0.004,77.52,091202,,,A"));
            case "EIGPQ,GSV" -> {
                reply(nmea("GPGSV,2,1,05,23,38,230,44,29,71,156,47,07,29,116,41,08,09,081,36"));
                reply(nmea("GPGSV,2,2,05,10,07,189,"));
            }
            default -> {}
        }
    }

    @Override
    protected void onUbx(int type, ByteBuffer payload) {
        if (model == Model.NMEA_ONLY || type == 0x0604) {
            return;
        } else if (type >> 8 == 0x06) {
            reply(ubx(configure(type, payload) ? 0x0501 : 0x0500, new byte[] {0x06, (byte) type}));
        } else if (type == 0x0A04) {
            byte[] more = model == Model.ZED_F9P
                    ? join(padded("FWVER=HPG 1.32", 30), padded("PROTVER=27.31", 30), padded("MOD=ZED-F9P", 30))
                    : new byte[0];
            reply(ubx(type, padded("5.00 (28483)", 30), padded(model.hardware, 10), more));
        } else if (type == (model == Model.LEA_5T || model == Model.LEA_M8T ? 0x0D04 : 0x013B)) {
            reportSurvey(type);
        } else if (type == 0x0B50) {
            store(payload.array());
        } else if (type >> 8 == 0x0B && type != 0x0B32 && model != Model.ZED_F9P) {
            aid(type, payload.array());
        }
    }

    private boolean configure(int type, ByteBuffer payload) {
        byte[] present = config.get(type);
        if (type == 0x068A || type == 0x068B) {
            return model == Model.ZED_F9P && (type == 0x068A ? setKeys(payload) : getKey(payload));
        } else if (type == 0x0601) {
            int message = (payload.get(0) & 0xFF) << 8 | (payload.get(1) & 0xFF);
            if (model.outputs.contains(message) && payload.limit() == 3) {
                rates.put(message, (int) payload.get(2));
            } else if (model.outputs.contains(message)) {
                reply(ubx(type, payload.array(), new byte[] {
                    0, rates.getOrDefault(message, 0).byteValue(), 0, 0, 0, 0
                }));
            }
            return model.outputs.contains(message);
        } else if (present != null && payload.limit() == 0) {
            reply(ubx(type, present));
        } else if (present != null && payload.limit() == present.length) {
            if (type == 0x0608 && payload.getShort(0) < 25) {
                return false;
            }
            config.put(type, payload.array());
        }
        return present != null || type == 0x0609;
    }

    private boolean setKeys(ByteBuffer payload) {
        Map<Integer, Long> given = new HashMap<>();
        for (payload.position(4); payload.hasRemaining(); ) {
            int key = payload.getInt();
            given.put(
                    key,
                    switch (size(key)) {
                        case 1 -> (long) payload.get();
                        case 2 -> (long) payload.getShort();
                        default -> (long) payload.getInt();
                    });
        }
        // The groups RATE, TMODE, MSGOUT and the output protocols.
        boolean known = given.keySet().stream()
                .allMatch(key -> Set.of(0x21, 0x03, 0x91, 0x74, 0x76, 0x78).contains(key >> 16 & 0xFF));
        if (known && payload.get(0) == 0 && payload.get(1) != 0) {
            keys.putAll(given);
        }
        return known;
    }

    private boolean getKey(ByteBuffer payload) {
        int key = payload.getInt(4);
        if (keys.containsKey(key)) {
            byte[] value = Arrays.copyOf(buffer(8).putLong(keys.get(key)).array(), size(key));
            reply(ubx(0x068B, payload.put(0, (byte) 1).array(), value));
        }
        return keys.containsKey(key);
    }

    private static int size(int key) {
        return Math.max(1, 1 << (key >>> 28) >> 2);
    }

    int timeMode() {
        return model == Model.ZED_F9P
                ? keys.get(0x20030001).intValue()
                : config.get(model.timeMode)[model == Model.NEO_M8P ? 2 : 0];
    }

    /** Each poll takes the survey 20 s on. It ends at 60 s and 1.5 m, on the equator at Greenwich. */
    private void reportSurvey(int type) {
        surveyPolls = timeMode() == 1 ? Math.min(3, surveyPolls + 1) : 0;
        byte valid = (byte) (surveyPolls == 3 ? 1 : 0);
        byte active = (byte) (surveyPolls % 3 != 0 ? 1 : 0);
        int millimetres = 1500 * (4 - surveyPolls);
        ByteBuffer status = type == 0x013B
                ? buffer(40).putInt(8, 20 * surveyPolls).putInt(12, 637_823_700).putInt(28, 10 * millimetres)
                : buffer(28).putInt(0, 20 * surveyPolls).putInt(4, 637_823_700).putInt(16, millimetres * millimetres);
        reply(ubx(
                type,
                status.put(status.limit() - 4, valid)
                        .put(status.limit() - 3, active)
                        .array()));
    }

    private void aid(int type, byte[] payload) {
        int satellite = type >= 0x0B30 ? payload[0] : 0;
        if (payload.length > 1) {
            aiding.put(type << 8 | satellite, payload);
            aidingOrder.add(type);
        } else {
            reply(ubx(
                    type,
                    aiding.getOrDefault(
                            type << 8 | satellite, buffer(8).putInt(satellite).array())));
        }
    }

    private void store(byte[] piece) {
        boolean good = piece.length % 2 == 0 && piece.length <= 700;
        if (piece.length == 1) {
            good = Arrays.equals(download.toByteArray(), validAlp);
            flash = good ? download.toByteArray() : new byte[0];
            download.reset();
        } else {
            download.writeBytes(piece);
        }
        reply(ubx(0x0B50, new byte[] {(byte) (good ? 1 : 0)}));
    }

    private static byte[] padded(String text, int length) {
        return Arrays.copyOf(ascii(text), length);
    }
}
