package io.gnssbroker.bench;

/**
 * A port, and how to talk to it.
 *
 * @param hello what to send first
 * @param welcome the text that ends the server's answer to that; empty if there is none
 */
record Door(int port, String hello, String welcome, Wrapping wrapping) {
    /** What surrounds the frames. */
    enum Wrapping {
        NONE,
        WEBSOCKET,
        NATS
    }

    private static final String NATS_CONNECT = "CONNECT {\"verbose\":false}\r\n";
    private static final String BLANK_LINE = "\r\n\r\n";

    static Door plain(int port) {
        return new Door(port, "", "", Wrapping.NONE);
    }

    static Door ntrip(int port, String mountpoint) {
        return new Door(
                port,
                "GET /" + mountpoint + " HTTP/1.0\r\nUser-Agent: NTRIP bench" + BLANK_LINE,
                BLANK_LINE,
                Wrapping.NONE);
    }

    static Door upload(int port, String mountpoint, String password) {
        return new Door(
                port,
                "SOURCE " + password + " /" + mountpoint + "\r\nSource-Agent: NTRIP bench" + BLANK_LINE,
                BLANK_LINE,
                Wrapping.NONE);
    }

    static Door webSocket(int port, String query) {
        String hello =
                "GET /stream?" + query + " HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
                        + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==" + BLANK_LINE;
        return new Door(port, hello, BLANK_LINE, Wrapping.WEBSOCKET);
    }

    static Door natsPublisher(int port) {
        return new Door(port, NATS_CONNECT + "PING\r\n", "PONG\r\n", Wrapping.NATS);
    }

    static Door natsSubscriber(int port) {
        return new Door(port, NATS_CONNECT + "SUB base 1\r\nPING\r\n", "PONG\r\n", Wrapping.NATS);
    }
}
