package io.gnssbroker.server.ntrip;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.util.concurrent.Promise;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a caster's reply in either version, and leaves the pipeline where the data begin. */
final class ReplyDecoder extends ByteToMessageDecoder {
    private static final int MAX_LINE = 8192;

    /** SBP's preamble is the letter U, and the byte after it may be a colon. */
    private static final int MIN_NAME = 3;

    /** pygnssutils runs this line into its first header. */
    private static final Pattern HTTP_OK = Pattern.compile("HTTP/1\\.[01] +200(?: *OK)?(.*)", Pattern.DOTALL);

    /** How the caster said yes. */
    enum Acceptance {
        ICY,
        HTTP
    }

    private enum Next {
        UNKNOWN,
        BLANK,
        HEADER,
        DATA
    }

    private final Promise<Acceptance> result;
    private String status = "";
    private boolean chunked;
    private boolean sized;
    private String contentType = "";

    /** The promise's listeners must run on the channel's loop, and so before any data are passed on. */
    ReplyDecoder(Promise<Acceptance> result) {
        this.result = result;
    }

    @Override
    protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        if (result.cause() != null) {
            in.skipBytes(in.readableBytes());
        } else if (status.isEmpty()) {
            if (in.bytesBefore((byte) '\n') >= 0 || in.readableBytes() > MAX_LINE) {
                readStatus(line(in));
            }
        } else {
            switch (peek(in)) {
                case HEADER -> readHeader(line(in));
                case BLANK -> {
                    line(in);
                    finish(ctx, in);
                }
                case DATA -> finish(ctx, in);
                case UNKNOWN -> {}
            }
        }
    }

    @Override
    protected void decodeLast(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        result.tryFailure(Rejection.of(status.isEmpty() ? line(in) : ""));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (result.isSuccess()) {
            ctx.fireExceptionCaught(cause);
        } else {
            result.tryFailure(cause);
        }
    }

    private void readStatus(String line) {
        Matcher http = HTTP_OK.matcher(line);
        status = line;
        if (http.matches()) {
            readHeader(http.group(1));
        } else if (line.startsWith("ICY 200") || line.equals("OK")) {
            // Nothing need follow until the caster has a GGA, not even a blank line.
            result.trySuccess(Acceptance.ICY);
        } else if (!line.isEmpty()) {
            result.tryFailure(Rejection.of(line));
        }
    }

    private void readHeader(String line) {
        String[] parts = line.toLowerCase(Locale.ROOT).split(":", 2);
        String value = parts.length > 1 ? parts[1].strip() : "";
        switch (parts[0].strip()) {
            case "transfer-encoding" -> chunked = value.contains("chunked");
            case "content-type" -> contentType = value;
            case "content-length" -> sized = !value.equals("0");
            default -> {}
        }
    }

    private void finish(ChannelHandlerContext ctx, ByteBuf in) {
        if (contentType.startsWith("gnss/sourcetable") || (contentType.startsWith("text/plain") && sized)) {
            result.tryFailure(Rejection.table(status));
        } else if (contentType.startsWith("text/html")) {
            result.tryFailure(new Rejection(Rejection.Reason.OTHER, "it sent a web page", status));
        }
        result.trySuccess(Acceptance.HTTP);
        if (!result.isSuccess()) {
            in.skipBytes(in.readableBytes());
            return;
        }
        if (chunked) {
            ctx.pipeline().addAfter(ctx.name(), null, new Dechunker());
        }
        ctx.pipeline().remove(this);
    }

    /** After the status line come headers, a blank line, both or neither. */
    private static Next peek(ByteBuf in) {
        int start = in.readerIndex();
        int end = Math.min(in.writerIndex(), start + MAX_LINE);
        boolean inName = true;
        for (int i = start; i < end; i++) {
            char c = (char) in.getUnsignedByte(i);
            boolean blank = i == start || (i == start + 1 && in.getByte(start) == '\r');
            if (c == '\n') {
                return blank ? Next.BLANK : inName ? Next.DATA : Next.HEADER;
            }
            if (inName && c == ':' && i - start >= MIN_NAME) {
                inName = false;
            } else if (inName && !isInName(c) && !(c == '\r' && i == start)) {
                return Next.DATA;
            }
        }
        return end - start == MAX_LINE ? Next.DATA : Next.UNKNOWN;
    }

    private static boolean isInName(char c) {
        return c < 0x80 && (Character.isLetterOrDigit(c) || c == '-' || c == '_' || c == '.');
    }

    private static String line(ByteBuf in) {
        int before = in.bytesBefore((byte) '\n');
        return in.readCharSequence(before < 0 ? in.readableBytes() : before + 1, StandardCharsets.ISO_8859_1)
                .toString()
                .strip();
    }
}
