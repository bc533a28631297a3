package io.gnssbroker.server.serial;

import com.fazecast.jSerialComm.SerialPort;
import io.gnssbroker.server.link.Connection;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Peer;
import io.gnssbroker.server.link.Redial;
import io.gnssbroker.server.link.Wire;
import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import org.jspecify.annotations.Nullable;

/** {@code serial://PATH} */
final class SerialLine extends Redial {
    private final LineSettings settings;
    private volatile @Nullable SerialChannel current;

    SerialLine(Link link) {
        super(link);
        settings = LineSettings.read(link.config().url().path(), link.settings());
    }

    @Override
    protected Future<Channel> open() {
        Promise<Channel> opened = link.loop().newPromise();
        Future<SerialPort> opening = link.hub().network().offLoop(link.loop(), () -> {
            stopped();
            return settings.open();
        });
        opening.addListener(done -> {
            if (done.isSuccess()) {
                SerialChannel channel = new SerialChannel(link.name(), opening.getNow(), settings.bytesPerSecond());
                current = channel;
                opened.setSuccess(channel.on(link.loop()));
            } else {
                opened.setFailure(done.cause());
            }
        });
        return opened;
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

    /** Waits until the port is free for whoever opens it next. */
    @Override
    public void stopped() {
        SerialChannel last = current;
        if (last != null) {
            last.awaitPortClosed();
        }
    }
}
