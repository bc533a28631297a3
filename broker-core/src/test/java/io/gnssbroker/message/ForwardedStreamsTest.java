package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.testing.Corpus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ForwardedStreamsTest {
    private final List<Frame> found = new ArrayList<>();

    private void keep(Frame frame) {
        found.add(frame.copy());
        frame.release();
    }

    private static Frame wrap(int sender, int source, byte[] bytes, int from, int to) {
        return Messages.sbp(
                "MSG_FWD", sender, Map.of("source", source, "fwd_payload", Arrays.copyOfRange(bytes, from, to)));
    }

    @Test
    void aRealStreamComesOutWholeHoweverItIsCut() {
        byte[] stream = Corpus.bytes("captures/mixed/f9r-nmea-ubx-rtcm.bin");
        Random random = new Random(4);
        try (ForwardedStreams streams = new ForwardedStreams()) {
            for (int from = 0, to; from < stream.length; from = to) {
                to = Math.min(stream.length, from + random.nextInt(254));
                streams.accept(wrap(1, 0, stream, from, to), this::keep);
            }
            streams.finish(this::keep);
        }
        assertThat(Corpus.join(found)).isEqualTo(Corpus.join(Frames.split(stream)));
    }

    @Test
    void sendersAndSourcesDoNotMix() {
        byte[] inner = Frames.nmea("GPHDT,1.0,T").bytes();
        try (ForwardedStreams streams = new ForwardedStreams()) {
            for (int[] half : new int[][] {{0, 9}, {9, inner.length}}) {
                streams.accept(wrap(1, 0, inner, half[0], half[1]), this::keep);
                streams.accept(wrap(1, 1, inner, half[0], half[1]), this::keep);
                streams.accept(wrap(2, 0, inner, half[0], half[1]), this::keep);
            }
        }
        assertThat(found).hasSize(3);
    }

    @Test
    void theOldestStreamIsForgottenWhenThereAreTooMany() {
        byte[] inner = Frames.nmea("GPHDT,1.0,T").bytes();
        try (ForwardedStreams streams = new ForwardedStreams()) {
            for (int sender = 1; sender <= 9; sender++) {
                streams.accept(wrap(sender, 0, inner, 0, 9), this::keep);
            }
            for (int sender = 9; sender >= 1; sender--) {
                streams.accept(wrap(sender, 0, inner, 9, inner.length), this::keep);
            }
        }
        assertThat(found).hasSize(8);
    }
}
