package io.gnssbroker.server;

import static io.gnssbroker.server.testing.Rig.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.config.ConfigException;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.server.testing.WebSocketPeer;
import io.gnssbroker.testing.Samples;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReloadTest {
    private static final String CONFIG = """
            sources:
              base: {url: "tcp-listen://:0" %s}
            outputs:
              all: "tcp-listen://:0"
              rovers: {url: "tcp-listen://:0", corrections: base, max-age: 60s}
              %s
            """;

    @Test
    void linksThatDidNotChangeKeepTheirClientsAndLoseNoFrame() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "", "extra: 'tcp-listen://:0'")) {
            TcpPeer base = rig.connect("base");
            TcpPeer extra = rig.connect("extra");
            List<TcpPeer> clients = List.of(rig.connect("all"), rig.connect("rovers"));
            WebSocketPeer web = rig.stream("format=raw");
            CompletableFuture<Void> reloads = CompletableFuture.runAsync(() -> {
                for (int i = 1; i <= 20; i++) {
                    try {
                        Broker.Reloaded done =
                                rig.reload(CONFIG, "", "extra: 'tcp-listen://:0?max-backlog=" + i + "MiB'");
                        assertThat(done).isEqualTo(new Broker.Reloaded(List.of("extra"), List.of("extra")));
                    } catch (IOException e) {
                        throw new IllegalStateException(e);
                    }
                }
            });

            List<Frame> sent = new ArrayList<>();
            for (int tow = 0; !reloads.isDone() || tow < 20_000; tow += 1000) {
                sent.addAll(Samples.sbpEpoch(1, tow, 3));
                base.send(Samples.sbpEpoch(1, tow, 3));
                clients.get(1).expect(sent);
            }

            reloads.join();
            clients.get(0).expect(sent);
            web.expect(sent);
            until(extra::hasEnded);
        }
    }

    @Test
    void roversStayWhileTheirSourceIsReplaced() throws Exception {
        try (Rig rig = Rig.start(CONFIG, "", "")) {
            TcpPeer rover = rig.connect("rovers");

            assertThat(rig.reload(CONFIG, ", protocols: rtcm3", "").started()).containsExactly("base");

            rig.connect("base").send(Samples.rtcmEpoch(1, 1000, 2));
            rover.expect(Samples.rtcmEpoch(1, 1000, 2));
        }
    }

    @Test
    void aBadConfigOrATakenPortIsRefusedAndTheOldConfigStays() throws Exception {
        try (ServerSocket taken = TcpPeer.listen(0);
                Rig rig = Rig.start(CONFIG, "", "old: 'tcp-listen://:0'")) {
            TcpPeer client = rig.connect("all");

            assertThatThrownBy(() -> rig.reload(CONFIG, ", protocol: sbp", ""))
                    .isInstanceOf(ConfigException.class)
                    .hasMessageContaining("broker.yaml:2: unknown key 'protocol'; did you mean 'protocols'?");
            assertThatThrownBy(() -> rig.reload(CONFIG, "", "new: 'tcp-listen://:" + taken.getLocalPort() + "'"))
                    .hasMessageContaining("new: cannot listen on 127.0.0.1:" + taken.getLocalPort());

            assertThat(rig.broker().hub().link("new")).isEmpty();
            TcpPeer old = rig.connect("old");
            rig.connect("base").send(Samples.gga(1, 2, 1));
            client.expect(List.of(Samples.gga(1, 2, 1)));
            old.expect(List.of(Samples.gga(1, 2, 1)));
        }
    }
}
