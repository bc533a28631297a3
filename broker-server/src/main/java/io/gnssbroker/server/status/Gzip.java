package io.gnssbroker.server.status;

import io.gnssbroker.server.http.Exchange;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** Compresses long answers: the status of a thousand links is half a megabyte, and a phone asks for it often. */
final class Gzip {
    private static final int LEAST_BYTES = 16 * 1024;
    private static final Pattern ACCEPTED = Pattern.compile("(?i)(^|,) *gzip *(; *q=(1|0\\.0*[1-9])[0-9.]* *)?(,|$)");

    private Gzip() {}

    /** Answers with status 200. Call it off the event loops. */
    static void respond(Exchange exchange, String contentType, byte[] content) {
        String accepted = exchange.request().headers().get(HttpHeaderNames.ACCEPT_ENCODING, "");
        boolean compress =
                content.length >= LEAST_BYTES && ACCEPTED.matcher(accepted).find();
        if (compress) {
            exchange.responseHeaders().set(HttpHeaderNames.CONTENT_ENCODING, HttpHeaderValues.GZIP);
        }
        exchange.respond(HttpResponseStatus.OK, contentType, compress ? compressed(content) : content);
    }

    private static byte[] compressed(byte[] content) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes) {
            {
                def.setLevel(Deflater.BEST_SPEED);
            }
        }) {
            out.write(content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }
}
