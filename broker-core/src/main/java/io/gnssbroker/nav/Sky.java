package io.gnssbroker.nav;

import io.gnssbroker.message.Envelope;
import io.gnssbroker.message.JsonWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The satellites that a receiver tracks or expects, by system and number. What it did not say is null. */
public record Sky(String sender, List<Satellite> satellites) implements NavMessage {
    /** Copies the list. */
    public Sky {
        satellites = List.copyOf(satellites);
    }

    /**
     * One satellite. Angles are in degrees.
     *
     * @param system GPS, GLONASS, Galileo, BeiDou, QZSS, SBAS or NavIC
     * @param number the PRN, which starts at 120 for SBAS and 193 for QZSS, or the GLONASS slot if that is known
     * @param used whether it is part of the solution
     * @param signals those being tracked, in the order of their codes
     */
    public record Satellite(
            String system,
            @Nullable Integer number,
            @Nullable Double elevation,
            @Nullable Double azimuth,
            @Nullable Boolean used,
            List<Signal> signals) {
        /** Copies the list. */
        public Satellite {
            signals = List.copyOf(signals);
        }
    }

    /**
     * One tracked signal.
     *
     * @param code the band and attribute as RINEX writes them, such as {@code 1C}
     * @param cn0 in dB-Hz
     */
    public record Signal(@Nullable String code, double cn0) {}

    @Override
    public String name() {
        return "SKY";
    }

    @Override
    public void writeTo(JsonWriter writer, @Nullable Envelope envelope) {
        writer.writeNav(
                envelope,
                sender,
                name(),
                Map.of("satellites", satellites.stream().map(Sky::tree).toList()));
    }

    private static Map<String, ?> tree(Satellite satellite) {
        Map<String, @Nullable Object> tree = new LinkedHashMap<>();
        tree.put("system", satellite.system);
        tree.put("number", satellite.number);
        tree.put("elevation", satellite.elevation);
        tree.put("azimuth", satellite.azimuth);
        tree.put("used", satellite.used);
        tree.put("signals", satellite.signals.stream().map(Sky::tree).toList());
        return tree;
    }

    private static Map<String, ?> tree(Signal signal) {
        Map<String, @Nullable Object> tree = new LinkedHashMap<>();
        tree.put("code", signal.code);
        tree.put("cn0", signal.cn0);
        return tree;
    }
}
