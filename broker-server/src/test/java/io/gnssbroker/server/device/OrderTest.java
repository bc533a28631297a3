package io.gnssbroker.server.device;

import static io.gnssbroker.server.device.SimulatedDevice.ascii;
import static io.gnssbroker.server.device.SimulatedDevice.hex;
import static io.gnssbroker.server.device.SimulatedDevice.ubxHex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.testing.Corpus;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class OrderTest {
    private static String bytesOf(String text) {
        return hex(Corpus.join(Order.parse(text).frames()));
    }

    @Test
    void readsEveryForm() {
        String sentence = hex(ascii("$PUBX,40,GLL,1,0,0,0,0,0*5D\r\n"));
        assertThat(bytesOf("$PUBX,40,GLL,1,0,0,0,0,0*5D")).isEqualTo(sentence);
        assertThat(bytesOf("PUBX msgId=40 id=GLL rddc=1 rus1=0 rus2=0 rusb=0 rspi=0 reserved=0"))
                .isEqualTo(sentence);
        assertThat(bytesOf("hex B5 62 0A 04 00 00 0E 34")).isEqualTo("b5620a0400000e34");
        assertThat(bytesOf("text MODE BASE TIME 60")).isEqualTo(hex(ascii("MODE BASE TIME 60\r\n")));
        assertThat(bytesOf("setting solution.soln_freq=5")).isEqualTo(PiksiTest.WRITE_5);
        assertThat(bytesOf("MSG_RESET flags.restore_defaults=true")).isEqualTo(PiksiTest.RESET_TO_DEFAULTS);
        assertThat(bytesOf("CFG-RST resetMode=\"GNSS only\"")).isEqualTo(ubxHex(0x0604, "00000200"));
        assertThat(bytesOf("CFG-VALDEL layers.flash=1 keys=[CFG_RATE_MEAS,0x30210002]"))
                .isEqualTo(ubxHex(0x068C, "00040000 01002130 02002130"));
        assertThat(bytesOf("CFG-VALSET layers=1 group[0].keyID=CFG_TMODE_MODE group[0].value=fixed"))
                .isEqualTo(bytesOf("config CFG_TMODE_MODE=2"))
                .isEqualTo(ubxHex(0x068A, "00010000 01000320 02"));
    }

    @Test
    void aWrongChecksumIsNotMendedInSilence() {
        assertThatThrownBy(() -> Order.parse("$PUBX,00*34")).hasMessageContaining("*33");
    }

    @Test
    void anyTextGivesFramesOrAPlainError() {
        List<String> pieces = List.of(
                "CFG-MSG ",
                "CFG-VALSET ",
                "MSG_FWD ",
                "PUBX ",
                "config ",
                "setting ",
                "hex ",
                "text",
                "$",
                "*",
                "=",
                "=",
                ".",
                ",",
                "[",
                "]",
                "[0]",
                "\"",
                " ",
                "group",
                "rate",
                "msgId",
                "CFG_RATE_MEAS",
                "0x",
                "1",
                "-",
                "1e999",
                "true",
                "\0",
                "\u00e9");
        Random random = new Random(8);
        int built = 0;
        for (int i = 0; i < 3000; i++) {
            StringBuilder text = new StringBuilder(pieces.get(random.nextInt(9)));
            random.ints(random.nextInt(6), 0, pieces.size()).forEach(each -> text.append(pieces.get(each)));
            try {
                assertThat(Order.parse(text.toString()).frames()).isNotEmpty();
                built++;
            } catch (IllegalArgumentException e) {
                assertThat(e.getMessage()).as(text.toString()).isNotBlank();
            }
        }
        assertThat(built).isPositive();
    }
}
