package io.gnssbroker.server.serial;

import com.fazecast.jSerialComm.SerialPort;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Redial;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.link.Wire;
import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code serial://PATH} */
final class SerialLine extends Redial {
    private static final Logger LOG = LoggerFactory.getLogger(SerialLine.class);

    private final boolean searching;

    /** With {@code baud: auto}, at the rate that last fitted or is tried first. */
    private volatile LineSettings settings;

    private volatile @Nullable SerialChannel current;

    SerialLine(Link link) {
        super(link);
        LineSettings given = LineSettings.read(link.config().url().path(), link.settings());
        searching = given.baud() == LineSettings.AUTO;
        if (searching && (!link.isSource() || link.framing().isRaw())) {
            throw link.settings()
                    .error(
                            "baud",
                            "auto goes by the valid frames of a source; an output or a raw source needs a number");
        }
        settings = searching ? given.at(BaudSearch.RATES.get(0)) : given;
    }

    @Override
    protected Future<Channel> open() {
        Promise<Channel> opened = link.loop().newPromise();
        Future<SerialChannel> opening = link.hub().network().offLoop(link.loop(), this::openPort);
        opening.addListener(done -> {
            if (done.isSuccess()) {
                current = opening.getNow();
                opened.setSuccess(opening.getNow().on(link.loop()));
            } else {
                opened.setFailure(done.cause());
            }
        });
        return opened;
    }

    /** This blocks. */
    private SerialChannel openPort() throws PortException {
        stopped();
        if (!searching) {
            return new SerialChannel(link.name(), settings.open(), settings.bytesPerSecond(), new byte[0]);
        }
        synchronized (this) {
            SerialPort port = settings.open();
            BaudSearch search = new BaudSearch(port, () -> !link.isRunning());
            int rate = search.run(settings.baud(), settings.path());
            if (current == null || rate != settings.baud()) {
                LOG.info("{}: found valid frames at {} baud", link.name(), rate);
            }
            settings = settings.at(rate);
            return new SerialChannel(link.name(), port, settings.bytesPerSecond(), search.heard());
        }
    }

    @Override
    public void report(Report report) {
        report.fact("baud", searching && current == null ? null : settings.baud());
    }

    @Override
    protected Connection attach(Channel channel) {
        return link.attach(channel, Peer.line(settings.path(), Wire.STREAM, settings.bytesPerSecond()));
    }

    @Override
    protected void failed(Throwable cause) {
        link.failed(
                cause instanceof PortException known ? known.code : "port-failed", String.valueOf(cause.getMessage()));
    }

    /** Waits until the port is free for whoever opens it next, also from a search for its rate. */
    @Override
    public synchronized void stopped() {
        SerialChannel last = current;
        if (last != null) {
            last.awaitPortClosed();
        }
    }
}
