package io.gnssbroker.server.testing;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.testing.Corpus;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The test's end of a TCP connection. It reads nothing until {@link #reading()}. */
public final class TcpPeer extends Received implements AutoCloseable {
    private final Socket socket;

    public TcpPeer(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
    }

    public static TcpPeer dial(InetSocketAddress address) throws IOException {
        return new TcpPeer(new Socket(address.getAddress(), address.getPort()));
    }

    /** Dials with a small receive buffer, as a phone or a microcontroller has. */
    public static TcpPeer dialThin(InetSocketAddress address) throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(4096);
        socket.connect(address);
        return new TcpPeer(socket);
    }

    /** Listens on loopback, for a link that dials. Port 0 is any free one. */
    public static ServerSocket listen(int port) throws IOException {
        ServerSocket listener = new ServerSocket();
        listener.setReuseAddress(true);
        listener.setSoTimeout(40_000);
        listener.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        return listener;
    }

    public Socket socket() {
        return socket;
    }

    public TcpPeer reading() throws IOException {
        drain(socket.getInputStream());
        return this;
    }

    public void send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    public void send(String text) throws IOException {
        send(text.getBytes(StandardCharsets.UTF_8));
    }

    public void send(Frame... frames) throws IOException {
        send(List.of(frames));
    }

    public void send(List<Frame> frames) throws IOException {
        send(Corpus.join(frames));
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
