package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.FrameDecoder;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import java.util.function.Predicate;

/**
 * Keeps a console's frames in order. It gets the stream from the fan-out and then, read by read, its replies from its
 * session; so each read is made to end at a reply. This sits in a source's pipeline only once a console has come.
 */
final class ReadSplitter extends ChannelInboundHandlerAdapter {
    private final Predicate<Frame> isReply;

    private ReadSplitter(Predicate<Frame> isReply) {
        this.isReply = isReply;
    }

    /** Call it on the pipeline's loop. */
    static void install(ChannelPipeline pipeline, Predicate<Frame> isReply) {
        if (pipeline.get(ReadSplitter.class) == null) {
            add(pipeline, isReply);
        }
    }

    private static void add(ChannelPipeline pipeline, Predicate<Frame> isReply) {
        ChannelHandlerContext decoder = pipeline.context(FrameDecoder.class);
        if (decoder == null) {
            pipeline.addLast(new ReadSplitter(isReply));
        } else {
            pipeline.addAfter(decoder.name(), null, new ReadSplitter(isReply));
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof Frame frame) {
            boolean last = isReply.test(frame);
            ctx.fireChannelRead(frame);
            if (last) {
                ctx.fireChannelReadComplete();
            }
        } else {
            // The first bytes, and the decoder has come with them.
            add(ctx.pipeline(), isReply);
            ctx.fireChannelRead(message);
            ctx.pipeline().remove(this);
        }
    }
}
