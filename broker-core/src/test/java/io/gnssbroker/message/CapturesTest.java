package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.testing.Corpus;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class CapturesTest {
    @Test
    void everyFrameEncodesBackFromItsJsonAndKnownTypesHaveFields() {
        JsonWriter writer = new JsonWriter();
        Set<String> unfitted = new TreeSet<>();
        for (String capture : Corpus.captures()) {
            for (Frame frame : Corpus.frames(capture)) {
                String json = Json.text(writer.write(frame));
                if (!Arrays.equals(Json.READER.read(json).bytes(), frame.bytes())) {
                    throw new AssertionError(capture + ": " + json);
                }
                if (json.contains(",\"error\":\"")) {
                    unfitted.add(capture + " "
                            + json.substring(json.indexOf(",\"error\":\"") + 10).split("\"", -1)[0]);
                }
            }
        }
        // One firmware sends MON-RF with shorter blocks that no public source describes.
        assertThat(unfitted)
                .containsExactly(
                        "captures/mixed/f9r-nmea-ubx-rtcm.bin no layout of MON-RF fits this payload of 44 bytes");
    }

    @Test
    void theNeRecordingReadsAndEncodesBack() throws IOException {
        byte[] file = Files.readAllBytes(Needs.shared("specs/ne-sample.bin"));
        List<Frame> frames = Frames.split(file);
        List<Message> messages = frames.stream().map(Messages::read).toList();

        assertThat(messages)
                .hasSize(114)
                .allMatch(message -> message.layout().isEmpty() && message.extra().length == 0);
        assertThat(messages.stream()
                        .filter(message -> message.name().equals("GNSS_NAV") && message.getInt("message_type") == 1))
                .hasSize(18)
                .allMatch(message -> message.getBytes("data").length == 40);
        assertThat(Corpus.join(frames.stream()
                        .map(frame -> Json.READER.read(Json.text(frame)))
                        .toList()))
                .isEqualTo(file);
    }

    @Test
    void theTreeOfARealFrameBuildsTheSameFrame() {
        for (Frame frame : Corpus.frames("captures/rtcm3/uscl-35-types.rtcm3")) {
            Message message = Messages.read(frame);
            if (message != null) {
                assertThat(Messages.rtcm3(frame.type(), message.toMap()).bytes())
                        .isEqualTo(frame.bytes());
            }
        }
    }

    @Test
    void sbpInsideRtcmIsDecoded() {
        assertThat(Corpus.frames("captures/rtcm3/piksi-5hz-msm5-signed.rtcm3"))
                .filteredOn(frame -> frame.protocol() == Protocol.RTCM3 && frame.type() == 4062)
                .isNotEmpty()
                .allSatisfy(frame -> {
                    assertThat(Json.tree(frame).at("/fields/message/name").asString())
                            .matches("MSG_.*(SIGNATURE|CERTIFICATE).*");
                    assertThat(Json.tree(frame).at("/fields/message/fields").isObject())
                            .isTrue();
                });
    }
}
