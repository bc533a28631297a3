package io.gnssbroker.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.testing.Corpus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** The bytes that a test's client has been sent so far. */
public class Received {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private volatile boolean ended;

    public final byte[] bytes() {
        return bytes.toByteArray();
    }

    public final int size() {
        return bytes.size();
    }

    public final String text() {
        return bytes.toString(StandardCharsets.UTF_8);
    }

    public final List<Frame> frames() {
        return Frames.split(bytes());
    }

    /** Returns whether the other end has hung up. */
    public final boolean hasEnded() {
        return ended;
    }

    /** Waits for as many bytes, and checks that they are these. */
    public final void expect(byte[] expected) {
        Rig.patiently()
                .untilAsserted(() -> assertThat(size()).as("bytes received").isGreaterThanOrEqualTo(expected.length));
        assertThat(Arrays.mismatch(bytes(), expected)).as("first wrong byte").isEqualTo(-1);
    }

    public final void expect(List<Frame> frames) {
        expect(Corpus.join(frames));
    }

    protected final void add(byte[] more, int length) {
        bytes.write(more, 0, length);
    }

    protected final void end() {
        ended = true;
    }

    /** Reads a stream to its end on a thread of its own. */
    protected final void drain(InputStream in) {
        Thread reader = new Thread(() -> {
            byte[] buffer = new byte[16_384];
            try {
                for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                    add(buffer, count);
                }
                end();
            } catch (IOException closed) {
                end();
            }
        });
        reader.setDaemon(true);
        reader.start();
    }
}
