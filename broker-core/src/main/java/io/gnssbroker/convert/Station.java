package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Something that both SBP and RTCM can say about a base, with its form in each. */
sealed interface Station {
    static boolean isPosition(Frame frame) {
        int type = frame.type();
        return frame.protocol() == Protocol.SBP
                ? type == 0x44 || type == 0x48
                : frame.protocol() == Protocol.RTCM3 && (type == 1005 || type == 1006);
    }

    static boolean isBiases(Frame frame) {
        return frame.protocol() == Protocol.SBP
                ? frame.type() == 0x75
                : frame.protocol() == Protocol.RTCM3 && frame.type() == 1230;
    }

    /** Reads a position or biases; returns null if the message is cut short. */
    static @Nullable Station read(Frame frame) {
        Message message = Messages.read(frame);
        if (message == null) {
            return null;
        }
        return isPosition(frame) ? Place.read(message) : Biases.read(frame.protocol(), message);
    }

    /**
     * Builds the message under a sender or station id.
     *
     * @throws IllegalArgumentException if a value does not fit
     */
    Frame write(Protocol protocol, int id);

    /** Where the antenna's reference point is. The height of 1006 only leads from there to a marker. */
    record Place(Position position) implements Station {
        private static Place read(Message message) {
            return new Place(
                    message.has("lat")
                            ? Position.ofDegrees(
                                    message.getDouble("lat"), message.getDouble("lon"), message.getDouble("height"))
                            : new Position(message.getScaled("x"), message.getScaled("y"), message.getScaled("z")));
        }

        @Override
        public Frame write(Protocol protocol, int id) {
            Map<String, Object> fields = new HashMap<>();
            fields.put("x", Messages.scaled(position.x()));
            fields.put("y", Messages.scaled(position.y()));
            fields.put("z", Messages.scaled(position.z()));
            if (protocol == Protocol.SBP) {
                return Messages.sbp("MSG_BASE_POS_ECEF", id, fields);
            }
            // The position goes out before the first epoch shows the systems, and a 0 could make a rover ignore one.
            fields.putAll(Map.of("station_id", id, "gps", 1, "glonass", 1, "galileo", 1));
            return Messages.rtcm3(1005, fields);
        }
    }

    /**
     * The GLONASS code-phase biases that a rover still has to apply.
     *
     * @param byMaskBit steps of 2 cm, for the signals that have a bias: 3 is L1 C/A, 2 L1 P, 1 L2 C/A and 0 L2 P
     */
    record Biases(Map<Integer, Long> byMaskBit) implements Station {
        private static final List<String> SBP_NAMES = List.of("l2p_bias", "l2ca_bias", "l1p_bias", "l1ca_bias");

        private static Biases read(Protocol protocol, Message message) {
            Map<Integer, Long> biases = new HashMap<>();
            int next = 0;
            for (int bit = SBP_NAMES.size() - 1; bit >= 0; bit--) {
                if ((message.getInt("mask") >> bit & 1) == 0) {
                    continue;
                }
                long bias = protocol == Protocol.SBP
                        ? message.getLong(SBP_NAMES.get(bit))
                        : message.getBoolean("aligned") ? 0 : message.getLongs("biases")[next++];
                if (bias != Short.MIN_VALUE) {
                    biases.put(bit, bias);
                }
            }
            return new Biases(biases);
        }

        @Override
        public Frame write(Protocol protocol, int id) {
            Map<String, Object> named = new HashMap<>();
            List<Long> listed = new ArrayList<>();
            int mask = 0;
            for (int bit = SBP_NAMES.size() - 1; bit >= 0; bit--) {
                Long bias = byMaskBit.get(bit);
                if (bias != null) {
                    mask |= 1 << bit;
                    named.put(SBP_NAMES.get(bit), bias);
                    listed.add(bias);
                }
            }
            named.put("mask", mask);
            return protocol == Protocol.SBP
                    ? Messages.sbp("MSG_GLO_BIASES", id, named)
                    : Messages.rtcm3(1230, Map.of("station_id", id, "mask", mask, "biases", listed));
        }
    }
}
