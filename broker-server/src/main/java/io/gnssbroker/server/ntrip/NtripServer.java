package io.gnssbroker.server.ntrip;

import io.gnssbroker.route.Parcel;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Rights;
import io.gnssbroker.server.link.Wire;
import io.gnssbroker.server.net.Sockets;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.util.concurrent.Promise;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * {@code ntrip://HOST:PORT/MOUNT} as an output: uploads to a caster. Public casters ban bases that log in and send
 * nothing, so it is connected only while it has something to send.
 */
final class NtripServer extends CasterDialler {
    private static final long CHECK_MILLIS = 500;

    private volatile @Nullable Offer offer;
    private volatile boolean waitingForBase;

    NtripServer(Link link) {
        super(link);
        if (link.settings().list("corrections", String::strip).contains("nearest")) {
            throw link.settings().error("corrections", "a caster has no position to be nearest to; name the base");
        }
    }

    @Override
    public void start() {
        offer = Offer.of(link);
        super.start();
    }

    @Override
    public void report(Report report) {
        report.gauge(
                "waiting_for_base",
                "1 while an upload is held back because it has nothing to send",
                waitingForBase ? 1 : 0);
    }

    @Override
    String request(int ntripVersion) {
        if (ntripVersion == 2) {
            return head("POST", 2) + "Transfer-Encoding: chunked\r\n\r\n";
        }
        return "SOURCE " + (credentials == null ? "" : credentials.password()) + " /" + endpoint.mountpoint()
                + "\r\nSource-Agent: " + Dialect.AGENT + "\r\n\r\n";
    }

    @Override
    void whenDue(Promise<Channel> opened, Runnable begin) {
        checkBase(live -> {
            waitingForBase = !live;
            if (opened.isDone()) {
                return;
            }
            if (live) {
                begin.run();
            } else {
                later(() -> whenDue(opened, begin));
            }
        });
    }

    @Override
    protected Connection attach(Channel channel) {
        Wire wire = agreedOnVersion2() ? NtripServer::writeChunk : Wire.STREAM;
        Peer peer = new Peer(Sockets.text(channel.remoteAddress()), null, Rights.READER, wire, false, 0);
        Connection connection = link.attach(channel, peer);
        later(() -> watch(connection));
        return connection;
    }

    private void watch(Connection connection) {
        checkBase(live -> {
            if (!live) {
                connection.close("its base is not live");
            } else if (connection.channel().isOpen()) {
                later(() -> watch(connection));
            }
        });
    }

    private void later(Runnable task) {
        link.loop().schedule(task, CHECK_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Tells, on the link's loop, whether any source has lately sent something that this link would pass on. */
    private void checkBase(Consumer<Boolean> then) {
        Offer wanted = Objects.requireNonNull(offer);
        checkEach(wanted, wanted.liveSources(), then);
    }

    private void checkEach(Offer wanted, List<Link> sources, Consumer<Boolean> then) {
        if (sources.isEmpty()) {
            then.accept(false);
            return;
        }
        Link source = sources.get(0);
        source.loop().execute(() -> {
            boolean flowing = isFlowing(Survey.of(source), wanted);
            link.loop()
                    .execute(
                            flowing
                                    ? () -> then.accept(true)
                                    : () -> checkEach(wanted, sources.subList(1, sources.size()), then));
        });
    }

    /** A live source with no topics is one whose frames flow only on demand. */
    private static boolean isFlowing(Survey survey, Offer wanted) {
        return survey.rates().isEmpty() || !survey.through(wanted).isEmpty();
    }

    /** One chunk holds whole frames, for casters that pass chunks on as they are. */
    private static void writeChunk(Channel channel, Parcel parcel) {
        int length = parcel.content().writerIndex();
        if (length > 0) {
            ByteBuf chunk = channel.alloc().ioBuffer(length + 12);
            chunk.writeCharSequence(Integer.toHexString(length) + "\r\n", StandardCharsets.US_ASCII);
            chunk.writeBytes(parcel.content(), 0, length).writeByte('\r').writeByte('\n');
            channel.write(chunk, channel.voidPromise());
        }
    }
}
