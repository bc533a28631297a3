package io.gnssbroker.server.ntrip;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;

/** Speaks NTRIP to a caster by hand, with none of the code under test. A pilcrow stands for CR LF. */
record Talk(Rig rig, InetSocketAddress caster) {
    static final String ICY = "ICY 200 OK\r\n\r\n";
    static final String V2 = "Ntrip-Version: Ntrip/2.0¶";

    /** A frame that is no correction for a rover to be greeted with. */
    static final Frame HELLO = Samples.rtcm(1029, 1, 12);

    /** The head of an answer, and the connection, which gathers what follows the head. */
    record Answer(String head, TcpPeer peer) {
        String body() {
            until(peer::hasEnded);
            return peer.text();
        }
    }

    Talk(Rig rig, String link) {
        this(rig, rig.address(link));
    }

    static String basic(String login) {
        return "Authorization: Basic " + Base64.getEncoder().encodeToString(login.getBytes(StandardCharsets.UTF_8))
                + "¶";
    }

    static String wire(String text) {
        return text.replace("¶", "\r\n");
    }

    /** Reads up to a blank line or the end. */
    static String head(TcpPeer peer) throws IOException {
        peer.socket().setSoTimeout(40_000);
        InputStream in = peer.socket().getInputStream();
        ByteArrayOutputStream head = new ByteArrayOutputStream();
        for (int next = in.read(); next >= 0; next = in.read()) {
            head.write(next);
            if (head.toString(StandardCharsets.UTF_8).endsWith("\r\n\r\n")) {
                break;
            }
        }
        peer.socket().setSoTimeout(0);
        return head.toString(StandardCharsets.UTF_8);
    }

    static byte[] chunked(byte[] data, int size) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int at = 0; at < data.length; at += size) {
            int length = Math.min(size, data.length - at);
            out.writeBytes(wire(Integer.toHexString(length) + ";x=y¶").getBytes(StandardCharsets.UTF_8));
            out.write(data, at, length);
            out.writeBytes(new byte[] {'\r', '\n'});
        }
        return out.toByteArray();
    }

    Answer ask(String request) throws IOException {
        TcpPeer peer = rig.own(TcpPeer.dial(caster));
        peer.send(wire(request));
        return new Answer(head(peer), peer.reading());
    }

    TcpPeer accepted(String request) throws IOException {
        Answer answer = ask(request);
        assertThat(answer.head).matches("(?s)(ICY|HTTP/1.1) 200 OK\r\n.*");
        return answer.peer;
    }

    TcpPeer rover(String mountpoint, String headers) throws IOException {
        return accepted("GET /" + mountpoint + " HTTP/1.0¶" + headers + "¶");
    }

    /** Uploads with the password {@code up}, and returns once the source has these frames. */
    TcpPeer base(String mountpoint, String source, List<Frame> frames) throws IOException {
        TcpPeer base = accepted("SOURCE up /" + mountpoint + "¶¶");
        feed(base, source, frames);
        return base;
    }

    void feed(TcpPeer base, String source, List<Frame> frames) throws IOException {
        long before = rig.link(source).traffic().framesReceived();
        base.send(Corpus.join(frames));
        until(() -> rig.link(source).traffic().framesReceived() >= before + frames.size());
        rig.settle();
    }

    String table() throws IOException {
        return ask("GET / HTTP/1.0¶¶").body();
    }

    /** Returns the fields of a mountpoint's record. */
    List<String> record(String mountpoint) throws IOException {
        return table().lines()
                .filter(line -> line.startsWith("STR;" + mountpoint + ";"))
                .flatMap(line -> List.of(line.split(";", -1)).stream())
                .toList();
    }
}
