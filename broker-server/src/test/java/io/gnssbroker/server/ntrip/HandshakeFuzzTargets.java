package io.gnssbroker.server.ntrip;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.gnssbroker.server.ntrip.ReplyDecoder.Acceptance;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.concurrent.ImmediateEventExecutor;
import io.netty.util.concurrent.Promise;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Jazzer's targets: whatever the bytes, the outcome does not depend on how they are cut into reads. Run one at a time:
 *
 * <pre>JAZZER_FUZZ=1 mvn test -pl broker-server -am -Dsurefire.failIfNoSpecifiedTests=false \
 *     -Dtest=HandshakeFuzzTargets#request -Djazzer.instrument='io.gnssbroker.**'</pre>
 */
class HandshakeFuzzTargets {
    private static final String DURATION = "30s";

    /** What a parser made of some bytes: its result or its error, and the data after the head. */
    record Outcome(Object result, String data) {}

    static Stream<byte[]> requests() {
        return bytes(
                "GET /A HTTP/1.1¶Ntrip-Version: Ntrip/2.0¶Authorization: Basic YTpi¶Ntrip-GGA: $GPGGA¶¶$GPGGA",
                "SOURCE p w /A HTTP/1.1¶Source-Agent: NTRIP¶STR: ¶¶data",
                "POST http://host/A?x HTTP/1.1¶Transfer-Encoding: chunked¶¶4¶data¶");
    }

    static Stream<byte[]> replies() {
        return bytes(
                "ICY 200 OK¶Server: x¶¶$data",
                "HTTP/1.1 200 OK¶Transfer-Encoding: chunked¶¶4;x¶data¶1a¶abcdefghijklmnopqrstuvwxyz¶0¶¶",
                "HTTP/1.1 200 OK¶Content-Type: text/plain¶Content-Length: 16¶¶ENDSOURCETABLE¶",
                "ERROR - Bad Password¶");
    }

    private static Stream<byte[]> bytes(String... texts) {
        return Stream.of(texts).map(text -> Talk.wire(text).getBytes(StandardCharsets.ISO_8859_1));
    }

    @MethodSource("requests")
    @FuzzTest(maxDuration = DURATION)
    void request(byte[] data) {
        assertThat(parseRequest(data, 1)).isEqualTo(parseRequest(data, data.length));
    }

    @MethodSource("replies")
    @FuzzTest(maxDuration = DURATION)
    void reply(byte[] data) {
        assertThat(parseReply(data, 1)).isEqualTo(parseReply(data, data.length));
    }

    static Outcome parseRequest(byte[] data, int readSize) {
        RequestParser parser = new RequestParser(1024);
        try {
            for (int at = 0; at < data.length; at += readSize) {
                ByteBuf read = Unpooled.wrappedBuffer(data, at, Math.min(readSize, data.length - at));
                NtripRequest request = parser.parse(read);
                if (request != null) {
                    int end = at + read.readerIndex();
                    return new Outcome(request, new String(data, end, data.length - end, StandardCharsets.ISO_8859_1));
                }
            }
            return new Outcome("unfinished", "");
        } catch (RequestParser.Malformed e) {
            return new Outcome(e.status, "");
        }
    }

    static Outcome parseReply(byte[] data, int readSize) {
        Promise<Acceptance> result = ImmediateEventExecutor.INSTANCE.newPromise();
        ByteArrayOutputStream passed = new ByteArrayOutputStream();
        EmbeddedChannel channel = new EmbeddedChannel(new ReplyDecoder(result), new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                passed.writeBytes(ByteBufUtil.getBytes((ByteBuf) message));
                ((ByteBuf) message).release();
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
                if (!(cause instanceof IOException)) {
                    ctx.fireExceptionCaught(cause);
                }
            }
        });
        for (int at = 0; at < data.length && channel.isOpen(); at += readSize) {
            channel.writeInbound(Unpooled.copiedBuffer(data, at, Math.min(readSize, data.length - at)));
        }
        channel.finishAndReleaseAll();
        return new Outcome(
                result.isSuccess() ? result.getNow() : ((Rejection) result.cause()).reason,
                passed.toString(StandardCharsets.ISO_8859_1));
    }
}
