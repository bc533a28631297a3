package io.gnssbroker.fuzz;

import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Runs the fuzz targets' checks on seeded input, without Jazzer and its slow agent. */
class FuzzTargetsTest {
    private final FuzzTargets targets = new FuzzTargets();
    private final Random random = new Random(5);

    @Test
    void binaryDecodersSurviveNoise() {
        for (int i = 0; i < 300; i++) {
            byte[] data = new byte[600];
            random.nextBytes(data);
            targets.sbp(data);
            targets.ubx(data);
            targets.rtcm3(data);
            targets.ne(data);
        }
    }

    @Test
    void theFramerSurvivesDamagedFrames() {
        damage(FuzzTargets.streams(), targets::framer);
    }

    @Test
    void theNmeaDecoderSurvivesDamagedSentences() {
        damage(FuzzTargets.sentences(), targets::nmea);
    }

    @Test
    void theJsonReaderSurvivesDamagedObjects() {
        damage(FuzzTargets.objects(), targets::json);
    }

    /** Overwrites a few bytes with others of the same input, which keeps it close to valid. */
    private void damage(Stream<byte[]> seeds, Consumer<byte[]> target) {
        List<byte[]> all = seeds.toList();
        for (int i = 0; i < 3000; i++) {
            byte[] data = all.get(i % all.size()).clone();
            for (int changes = random.nextInt(4); changes > 0; changes--) {
                data[random.nextInt(data.length)] = data[random.nextInt(data.length)];
            }
            target.accept(data);
        }
    }
}
