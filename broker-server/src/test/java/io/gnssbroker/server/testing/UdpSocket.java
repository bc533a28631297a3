package io.gnssbroker.server.testing;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The test's UDP socket, on loopback. */
public final class UdpSocket extends Received implements AutoCloseable {
    private final DatagramSocket socket;
    private final List<byte[]> datagrams = new CopyOnWriteArrayList<>();

    public UdpSocket() throws IOException {
        this(InetAddress.getLoopbackAddress());
    }

    public UdpSocket(InetAddress local) throws IOException {
        socket = new DatagramSocket(0, local);
        socket.setReceiveBufferSize(4 * 1024 * 1024);
        Thread reader = new Thread(this::read);
        reader.setDaemon(true);
        reader.start();
    }

    private void read() {
        byte[] buffer = new byte[65_536];
        try {
            while (true) {
                DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
                socket.receive(packet);
                datagrams.add(Arrays.copyOf(buffer, packet.getLength()));
                add(buffer, packet.getLength());
            }
        } catch (IOException closed) {
            end();
        }
    }

    public int port() {
        return socket.getLocalPort();
    }

    public List<byte[]> datagrams() {
        return datagrams;
    }

    public void send(SocketAddress to, byte[] bytes) throws IOException {
        socket.send(new DatagramPacket(bytes, bytes.length, to));
    }

    @Override
    public void close() {
        socket.close();
    }
}
