package io.gnssbroker.server.sim;

import io.gnssbroker.geo.Position;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Scheme;
import io.gnssbroker.server.link.Transport;
import java.util.List;
import java.util.Map;

/** Registers {@code sim://base} and {@code sim://rover}. */
public final class Simulators implements Feature {
    /** The demo's sources, as flags. */
    public static final List<String> DEMO = List.of("base=sim://base", "rover=sim://rover?corrections=base");

    /** A field in Bavaria. */
    private static final Position DEFAULT_PLACE = Position.ofDegrees(48.2650, 11.6710, 530);

    @Override
    public Map<String, Scheme> schemes() {
        return Map.of("sim", Simulation::new);
    }

    private static final class Simulation implements Transport {
        private final Link link;
        private final boolean isBase;
        private final int sender;
        private final Position place;
        private final boolean silent;

        Simulation(Link link) {
            this.link = link;
            String kind = link.config().url().target();
            if (!link.isSource() || !kind.matches("base|rover")) {
                throw link.settings().error("url", "the simulators are the sources sim://base and sim://rover");
            }
            isBase = kind.equals("base");
            sender = link.settings().get("id", Units.integer(0, 0xFFFF)).orElse(isBase ? 1001 : 1228);
            place = link.settings().get("position", Position::parse).orElse(DEFAULT_PLACE);
            silent = link.settings().get("silent", Units::bool).orElse(false);
        }

        @Override
        public void start() {
            link.loop().execute(() -> {
                Receiver receiver = isBase ? new SimulatedBase(sender, place) : new SimulatedRover(sender, place);
                SimulatorChannel channel = new SimulatorChannel(receiver);
                link.attach(channel.on(link.loop()), Peer.stream(isBase ? "simulated base" : "simulated rover"));
                if (!silent) {
                    channel.run();
                }
            });
        }

        @Override
        public void stop() {}

        @Override
        public void report(Report report) {
            report.fact("simulated", true);
        }
    }
}
