package io.gnssbroker.server.decode;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.JsonReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code gnss-broker encode}. It stops at the first object that it cannot take, having written all before it. */
@Command(
        name = "encode",
        description = "Turn JSON lines, as decode or libsbp's sbp2json writes them, back into frames.")
public final class EncodeCommand implements Callable<Integer> {

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "JSON lines, gzipped or not. Default: standard input.")
    private @Nullable Path file;

    @Mixin
    private SbpVersionOption sbp = new SbpVersionOption();

    private final InputStream stdin;
    private final OutputStream stdout;

    public EncodeCommand() {
        this(System.in, new StandardOutput());
    }

    EncodeCommand(InputStream stdin, OutputStream stdout) {
        this.stdin = stdin;
        this.stdout = stdout;
    }

    @Override
    public Integer call() throws IOException {
        try (Input input = Input.open(file, stdin)) {
            encode(input);
            return 0;
        } catch (StandardOutput.ClosedException e) {
            return 0;
        }
    }

    private void encode(Input input) throws IOException {
        JsonReader reader = new JsonReader(sbp.version);
        ByteArrayOutputStream frames = new ByteArrayOutputStream();
        JsonObjects objects = new JsonObjects(json -> {
            Frame frame = reader.read(json);
            if (frame != null) {
                frames.writeBytes(frame.bytes());
            }
        });
        try {
            for (byte[] piece = input.next(); piece != null; piece = input.next()) {
                objects.feed(piece);
                frames.writeTo(stdout);
                frames.reset();
            }
            objects.finish();
        } catch (IllegalArgumentException e) {
            frames.writeTo(stdout);
            throw new IOException(input.name() + ", line " + objects.line() + ": " + e.getMessage(), e);
        }
    }
}
