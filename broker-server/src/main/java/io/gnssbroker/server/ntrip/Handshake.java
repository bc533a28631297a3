package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Limits;
import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Rights;
import io.gnssbroker.server.link.Wire;
import io.gnssbroker.server.net.Sockets;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A caster's client from its first byte until it is answered. For a stream it then leaves the pipeline, with its timer
 * and buffers. Owned by the channel's loop.
 */
final class Handshake extends ChannelInboundHandlerAdapter {
    /** For a big table on a slow link. */
    private static final Duration ANSWER_TIME = Duration.ofSeconds(60);

    /** Closing with input unread would reset the connection, and the answer could be lost. */
    private static final Duration LINGER = Duration.ofSeconds(2);

    private final Channel channel;
    private final RequestParser parser;
    private final Duration patience;
    private final Consumer<Handshake> asked;

    /** What came after the request. Reading pauses meanwhile, which bounds it. */
    private final ByteArrayOutputStream early = new ByteArrayOutputStream(0);

    private @Nullable NtripRequest request;
    private @Nullable ScheduledFuture<?> deadline;
    private boolean answered;
    private boolean sent;
    private boolean inputEnded;

    Handshake(Channel channel, Limits limits, Consumer<Handshake> asked) {
        this.channel = channel;
        this.asked = asked;
        parser = new RequestParser(limits.requestSize());
        patience = limits.handshakeTime();
    }

    Channel channel() {
        return channel;
    }

    NtripRequest request() {
        return Objects.requireNonNull(request);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        // A script may send its request and shut its side before there is an answer.
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        closeAfter(patience);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        cancelDeadline();
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf in = (ByteBuf) message;
        boolean waiting = request == null;
        try {
            if (answered) {
                return;
            }
            request = waiting ? parser.parse(in) : request;
            early.writeBytes(ByteBufUtil.getBytes(in));
        } catch (RequestParser.Malformed e) {
            answer(parser.dialect().refuse(e.status, "", String.valueOf(e.getMessage())));
        } finally {
            in.release();
        }
        if (waiting && request != null) {
            cancelDeadline();
            channel.config().setAutoRead(false);
            asked.accept(this);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            inputEnded = true;
            if (sent || (request == null && !answered)) {
                channel.close();
            }
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        channel.close();
    }

    void refuse(Refusal refusal) {
        refuse(refusal.status(), refusal.message());
    }

    void refuse(int status, String reason) {
        String realm = request().mountpoint().replaceAll("[^\\w.-]", "");
        answer(request().dialect().refuse(status, realm, reason));
    }

    /** Sends a sourcetable, and releases it. */
    void table(ByteBuf table) {
        channel.write(request().dialect().table(table.readableBytes()));
        answer(table);
    }

    /** Accepts the request, and makes the channel a connection of {@code link}. */
    void stream(Link link, Rights rights, @Nullable String onlySource) {
        if (!channel.isOpen()) {
            return;
        }
        NtripRequest accepted = request();
        ChannelPipeline pipeline = channel.pipeline();
        ChannelHandlerContext ctx = pipeline.context(this);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
        if (accepted.chunked()) {
            pipeline.addLast(new Dechunker());
        }
        // The reply goes out after the client has joined, so that it misses nothing sent once it has the reply.
        ReplyFirst replyFirst = new ReplyFirst();
        pipeline.addLast(replyFirst);
        Peer peer = new Peer(Sockets.text(channel.remoteAddress()), accepted.agent(), rights, Wire.STREAM, false, 0);
        link.attach(channel, peer, onlySource);
        if (accepted.gga() != null && !accepted.upload()) {
            ctx.fireChannelRead(Unpooled.copiedBuffer(accepted.gga() + "\r\n", StandardCharsets.US_ASCII));
        }
        if (early.size() > 0) {
            ctx.fireChannelRead(Unpooled.wrappedBuffer(early.toByteArray()));
        }
        ctx.fireChannelReadComplete();
        replyFirst.reply(accepted.dialect().accept());
        pipeline.remove(this);
        if (inputEnded) {
            channel.close();
        }
    }

    private void answer(ByteBuf last) {
        answered = true;
        closeAfter(ANSWER_TIME);
        // On epoll, asking to read from an input that has ended closes the channel.
        channel.config().setAutoRead(!inputEnded);
        channel.writeAndFlush(last).addListener(done -> {
            sent = true;
            if (!done.isSuccess() || inputEnded || channel.pipeline().get(SslHandler.class) != null) {
                channel.close();
            } else {
                closeAfter(LINGER);
                ((DuplexChannel) channel).shutdownOutput();
            }
        });
    }

    private void closeAfter(Duration time) {
        cancelDeadline();
        if (channel.isOpen()) {
            deadline = channel.eventLoop().schedule(() -> channel.close(), time.toMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void cancelDeadline() {
        if (deadline != null) {
            deadline.cancel(false);
        }
    }
}
