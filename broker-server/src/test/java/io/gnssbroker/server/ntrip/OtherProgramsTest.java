package io.gnssbroker.server.ntrip;

import static io.gnssbroker.server.ntrip.Talk.HELLO;
import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OtherProgramsTest {
    private static final String CAPTURE = "rtk/base-msm7.rtcm3";

    @TempDir
    Path folder;

    @Test
    void aCaptureGoesUnchangedFromStr2strToStr2strAndCurl() throws Exception {
        byte[] capture = Corpus.bytes(CAPTURE);
        Needs.program("str2str");
        try (Rig rig = Rig.start("""
                        sources: {base: {url: "ntrip-listen://:0/ROOF", password: two words}}
                        outputs: {roof: "ntrip-listen://ann:pw@:0/ROOF"}
                        """);
                ServerSocket receiver = TcpPeer.listen(0)) {
            String caster = "127.0.0.1:" + rig.port("roof");
            String curl = "curl -sN --noproxy * -H Ntrip-Version:Ntrip/2.0 http://ann:pw@" + caster;
            String input = "tcpcli://127.0.0.1:" + receiver.getLocalPort();
            rig.own(rig.served("base", () -> str2str(input + " -out ntrips://:two~words@" + caster + "/ROOF")));
            TcpPeer base = rig.own(new TcpPeer(receiver.accept()));
            until(() -> {
                // It drops its input until it has read the caster's answer.
                base.send(HELLO);
                return rig.link("base").isUp();
            });
            Frame last = Corpus.frames(CAPTURE).get(0);
            base.send(last);
            until(() -> Program.run(folder, curl + "/").contains(Integer.toString(last.type())));
            Program rover = rig.own(
                    rig.served("roof", () -> str2str("ntrip://ann:pw@" + caster + "/ROOF -n 1000 -p 37 -122 0")));
            Program viewer = rig.own(rig.served("roof", () -> new Program(folder, curl + "/ROOF")));
            until(() -> rig.link("roof").traffic().bytesReceived() > 0);

            // It drops what its socket cannot take at once, so the capture comes in pieces.
            long before = rig.link("base").traffic().bytesReceived();
            for (int at = 0; at < capture.length; at += 8192) {
                int end = Math.min(at + 8192, capture.length);
                base.send(Arrays.copyOfRange(capture, at, end));
                until(() -> rig.link("base").traffic().bytesReceived() >= before + end);
            }

            // It passes on the blank line that ends the reply.
            rover.expect(ByteBuffer.allocate(capture.length + 2)
                    .put((byte) '\r')
                    .put((byte) '\n')
                    .put(capture)
                    .array());
            viewer.expect(capture);
        }
    }

    @Test
    void theClientPullsFromStr2strsCaster() throws Exception {
        List<Frame> frames = Corpus.frames(CAPTURE).subList(0, 20);
        int port = freePort();
        try (ServerSocket receiver = TcpPeer.listen(0);
                Program caster = str2str(
                        "tcpcli://127.0.0.1:" + receiver.getLocalPort() + " -out ntripc://ann:pw@:" + port + "/ROOF");
                TcpPeer base = new TcpPeer(receiver.accept());
                Rig rig = Rig.start("""
                        sources: {cors: "ntrip://ann:pw@127.0.0.1:%d/ROOF?ntrip-version=1"}
                        outputs: {out: "tcp-listen://:0"}
                        """, port)) {
            TcpPeer out = rig.connect("out");
            until(() -> !rig.link("cors").connections().isEmpty());
            base.send(frames);
            out.expect(frames);
        }
    }

    @Test
    void gpsdFindsTheMountpointInTheTableAndLogsIn() throws Exception {
        try (Rig rig = Rig.start(CasterTest.ONE_BASE.replace("://:0/ROOF\"", "://ann:pw@:0/ROOF\""))) {
            new Talk(rig, "roof").base("ROOF", "base", Corpus.frames(CAPTURE).subList(0, 20));
            String url = "ntrip://ann:pw@127.0.0.1:" + rig.port("roof") + "/ROOF";

            rig.own(rig.served("roof", () -> new Program(folder, "gpsd -N -n -S " + freePort() + " " + url)));

            assertThat(rig.link("roof").connections())
                    .anyMatch(rover -> rover.peer().agent().contains("gpsd"));
        }
    }

    private Program str2str(String input) throws IOException {
        return new Program(folder, "str2str -s 0 -in " + input);
    }

    /** These programs cannot be given port 0. */
    private static int freePort() throws IOException {
        try (ServerSocket probe = TcpPeer.listen(0)) {
            return probe.getLocalPort();
        }
    }
}
