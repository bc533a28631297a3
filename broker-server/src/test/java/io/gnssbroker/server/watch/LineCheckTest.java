package io.gnssbroker.server.watch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class LineCheckTest {
    private LineCheck.Counts counts = new LineCheck.Counts(0, 0, 0, 0);
    private final LineCheck check = new LineCheck(counts, LineCheck.USUAL_PATIENCE);
    private final Set<Code> ever = EnumSet.noneOf(Code.class);

    @Test
    void silenceRisesAndClearsWithTheFirstFrame() {
        assertThat(play(14, 0, 0, 0)).isEmpty();
        assertThat(play(1, 0, 0, 0)).containsOnlyKeys(Code.SILENT);
        play(1, 40, 0, 0);
        assertThat(play(1, 500, 5, 0)).isEmpty();
        assertThat(play(15, 0, 0, 0)).containsOnlyKeys(Code.SILENT);
        assertThat(ever).containsExactly(Code.SILENT);
    }

    @Test
    void noiseHoldsAcrossReopeningsAndLeavesNoDamageBehind() {
        play(15, 900, 0, 9);
        for (int reopening = 0; reopening < 5; reopening++) {
            assertThat(play(2, 0, 0, 0)).containsOnlyKeys(Code.NOISE);
            assertThat(play(10, 900, 0, 9)).containsOnlyKeys(Code.NOISE);
        }
        assertThat(play(1, 900, 5, 4)).isEmpty();
        play(30, 900, 10, 0);
        assertThat(ever).containsExactly(Code.NOISE);
    }

    @Test
    void noiseThatStopsIsSilence() {
        play(20, 900, 0, 0);
        assertThat(play(9, 0, 0, 0)).containsOnlyKeys(Code.SILENT);
    }

    @Test
    void manyChecksumFailuresRiseAndClear() {
        play(100, 900, 10, 0);
        assertThat(play(25, 900, 9, 1).get(Code.CHECKSUM_FAILURES)).startsWith("About 10 %");
        assertThat(play(9, 900, 10, 0)).isEmpty();
    }

    @Test
    void aRareFailureIsNoFinding() {
        play(100, 9000, 100, 1);
        assertThat(ever).isEmpty();
    }

    /** Lets seconds pass, each with these bytes, frames and failures, and returns the findings at the end. */
    private Map<Code, String> play(int seconds, int bytes, int frames, int failures) {
        Map<Code, String> found = new EnumMap<>(Code.class);
        for (int i = 0; i < seconds; i++) {
            counts = new LineCheck.Counts(
                    counts.nanos() + TimeUnit.SECONDS.toNanos(1),
                    counts.bytes() + bytes,
                    counts.frames() + frames,
                    counts.failures() + failures);
            found.clear();
            check.judge(counts, true, found);
            ever.addAll(found.keySet());
        }
        return found;
    }
}
