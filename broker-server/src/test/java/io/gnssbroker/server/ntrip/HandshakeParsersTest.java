package io.gnssbroker.server.ntrip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.auth.Credentials;
import io.gnssbroker.server.ntrip.HandshakeFuzzTargets.Outcome;
import io.gnssbroker.server.ntrip.ReplyDecoder.Acceptance;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HandshakeParsersTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SOURCE pw /ROOF¶Source-Agent: NTRIP x¶¶                        | SOURCE    |     | pw
            SOURCE two words ROOF¶Source-Agent: NTRIP RTKLIB¶STR: ¶¶       | SOURCE    |     | two words
            SOURCE pw /ROOF HTTP/1.1¶¶                                     | SOURCE    |     | pw
            SOURCE pä /ROOF¶Ntrip-Version: Ntrip/2.0¶¶                     | SOURCE    |     | pä
            GET /ROOF HTTP/1.1¶Authorization: Basic YTpiOmMlMjA=¶¶         | VERSION_1 | a   | b:c%20
            GET ROOF HTTP/1.0¶authorization: basic YTpi¶¶                  | VERSION_1 | a   | b
            GET http://host:2101/ROOF HTTP/1.0¶Authorization: Basic Og==¶¶ | VERSION_1 |     |
            GET /ROOF HTTP/1.0¶ntrip-version:Ntrip/2.0¶Authorization: x¶¶  | VERSION_2 |     |
            POST /ROOF HTTP/1.1¶Authorization: Basic YTpi¶¶                | VERSION_2 | a   | b
            """)
    void requestsOfRealDevicesAreRead(String text, Dialect dialect, String user, String password) {
        Outcome outcome = HandshakeFuzzTargets.parseRequest(bytes(text + "data"), 1);

        NtripRequest request = (NtripRequest) outcome.result();
        assertThat(request.mountpoint()).isEqualTo("ROOF");
        assertThat(request.dialect()).isEqualTo(dialect);
        assertThat(request.upload()).isEqualTo(!text.startsWith("GET"));
        assertThat(request.credentials()).isEqualTo(password == null ? null : new Credentials(user, password));
        assertThat(outcome.data()).isEqualTo("data");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ICY 200 OK¶Ó1¶                                                  | ICY  | Ó1¶
            ICY 200 OK¶¶Ó1¶                                                 | ICY  | Ó1¶
            ICY 200 OK¶Server: x¶Date: Mon, 5 Jan¶¶¶Ó1                      | ICY  | ¶Ó1
            ICY 200 OK¶Server: x¶$GPGGA,¶                                   | ICY  | $GPGGA,¶
            ICY 200 OK¶U:Ó mid-frame¶                                       | ICY  | U:Ó mid-frame¶
            OK¶Ó1                                                           | ICY  | Ó1
            HTTP/1.1 200 OK¶Content-Type: gnss/data¶¶2¶ab¶                  | HTTP | 2¶ab¶
            HTTP/1.1 200 OKNtrip-Version: Ntrip/2.0¶¶Ó1                     | HTTP | Ó1
            HTTP/1.1 200 OKTransfer-Encoding: chunked¶¶2¶ab¶1;x=y¶c¶0¶¶junk | HTTP | abc
            HTTP/1.1 200 OK¶Transfer-Encoding: chunked¶¶1¶a¶fffffffff¶b     | HTTP | a
            """)
    void repliesOfRealCastersAreRead(String text, Acceptance acceptance, String data) {
        for (int readSize : new int[] {1, 7, 1000}) {
            assertThat(HandshakeFuzzTargets.parseReply(bytes(text), readSize))
                    .isEqualTo(new Outcome(acceptance, Talk.wire(data)));
        }
    }

    @Test
    void damagedHandshakesAreReadAlikeHoweverTheyAreCut() {
        HandshakeFuzzTargets targets = new HandshakeFuzzTargets();
        damage(HandshakeFuzzTargets.requests(), targets::request);
        damage(HandshakeFuzzTargets.replies(), targets::reply);
    }

    private static void damage(Stream<byte[]> seeds, Consumer<byte[]> target) {
        Random random = new Random(11);
        List<byte[]> all = seeds.toList();
        for (int i = 0; i < 300; i++) {
            byte[] data = all.get(i % all.size()).clone();
            for (int changes = random.nextInt(4); changes > 0; changes--) {
                data[random.nextInt(data.length)] =
                        random.nextBoolean() ? data[random.nextInt(data.length)] : (byte) random.nextInt();
            }
            target.accept(data);
        }
    }

    private static byte[] bytes(String text) {
        return Talk.wire(text).getBytes(ISO_8859_1);
    }
}
