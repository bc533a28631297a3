package io.gnssbroker.server.device;

import static io.gnssbroker.server.device.PiksiTest.failed;
import static io.gnssbroker.server.device.PiksiTest.ok;
import static io.gnssbroker.server.device.SimulatedDevice.ascii;
import static io.gnssbroker.server.device.SimulatedDevice.buffer;
import static io.gnssbroker.server.device.SimulatedDevice.bytes;
import static io.gnssbroker.server.device.SimulatedDevice.hex;
import static io.gnssbroker.server.device.SimulatedDevice.random;
import static io.gnssbroker.server.device.SimulatedDevice.ubx;
import static io.gnssbroker.server.device.SimulatedDevice.ubxHex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gnssbroker.server.device.SimulatedUblox.Model;
import io.gnssbroker.server.testing.Product.Result;
import io.gnssbroker.server.testing.Rig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The command line on a direct link to a u-blox that loses replies. */
class UbloxTest {
    /** In ECEF metres this is -4646998.6600, 2553093.4148, -3533290.1087. */
    private static final String SYDNEY = "-33.8568,151.2153,41.25";

    @TempDir
    Path folder;

    private SimulatedUblox ublox;

    private void plugIn(Model model) throws IOException {
        unplug();
        ublox = new SimulatedUblox(folder.resolve("port"), model);
        ublox.beUnreliable(model.name().hashCode());
    }

    @AfterEach
    void unplug() {
        if (ublox != null) {
            ublox.close();
            assertThat(ublox.junk).hasValue(0);
        }
    }

    @Test
    void tellsMakeModelAndFirmware() throws IOException {
        plugIn(Model.ZED_F9P);
        assertThat(ok(ublox.run("info"))).contains("make: u-blox", "model: ZED-F9P", "firmware: HPG 1.32");
        assertThat(ublox.requests).contains("b5620a0400000e34");

        plugIn(Model.LEA_5T);
        assertThat(ok(ublox.run("info", "--json"))).contains("\"model\":\"u-blox 5\"", "\"firmware\":\"5.00 (28483)\"");
    }

    @Test
    void sendsAndPollsByNameAndFields() throws IOException {
        plugIn(Model.LEA_5T);

        assertThat(ok(ublox.run("send", "UBX-CFG-RATE", "measRate=200", "navRate=1", "timeRef=1")))
                .isEqualTo("CFG-RATE accepted\n");
        assertThat(ok(ublox.run("poll", "cfg-rate"))).contains("\"measRate\":200");
        ok(ublox.run("send", "CFG-MSG msgClass=2 msgID=0x10 rate=3"));
        assertThat(ok(ublox.run("poll", "CFG-MSG", "msgClass=2", "msgID=16"))).contains("\"rateUART1\":3");

        assertThat(ublox.requests)
                .contains("b56206080600c80001000100de6a", "b562060800000e30", ubxHex(0x0601, "021003"));
        assertThat(failed(ublox.run("send", "CFG-RATE", "measRate=1"))).contains("refused CFG-RATE (ACK-NAK)");
        assertThat(failed(ublox.run("poll", "CFG-TMODE3"))).contains("lacks that message");
        assertThat(failed(ublox.run("poll", "NAV-PVT"))).contains("lacks that message");
    }

    @Test
    void aLateAckIsNotTakenForTheVerdictOnTheNextMessage() throws IOException {
        plugIn(Model.LEA_5T);
        // The first try of RXM-SFRB is acknowledged only after the second has been, just as the next request comes.
        String slow = ubxHex(0x0601, "021101");
        AtomicInteger tries = new AtomicInteger();
        AtomicInteger later = new AtomicInteger();
        ublox.deafTo = request -> {
            if (tries.get() > 1 && !request.equals(slow) && later.incrementAndGet() == 1) {
                ublox.emit(ubx(0x0501, bytes("0601")));
            }
            return request.equals(slow) && tries.incrementAndGet() == 1;
        };

        assertThat(ok(ublox.run("base", "--fixed", SYDNEY))).contains("on: RXM-RAW, RXM-SFRB\n");
    }

    @Test
    void pollsAPortThatTakesOnlyNmea() throws IOException {
        plugIn(Model.NMEA_ONLY);

        assertThat(ok(ublox.run("info"))).contains("make: u-blox", "protocol: nmea");
        assertThat(ok(ublox.run("poll", "RMC"))).contains("$GPRMC,083559.00");
        assertThat(ok(ublox.run("poll", "GSV")).lines()).hasSize(2);
        assertThat(ok(ublox.run("poll", "PUBX,00"))).contains("\"altRef\":546.589");
        assertThat(ok(ublox.run("send", "PUBX,40,GLL,1,0,0,0,0,0"))).isEqualTo("PUBX sent\n");

        Rig.until(() -> ublox.requests.contains(hex(ascii("$PUBX,40,GLL,1,0,0,0,0,0*5D\r\n"))));
        assertThat(ublox.requests).contains(hex(ascii("$EIGPQ,RMC*3A\r\n")), hex(ascii("$PUBX,00*33\r\n")));
    }

    @Test
    void readsWritesAndSavesByKey() throws IOException {
        plugIn(Model.ZED_F9P);

        ok(ublox.run("config", "set", "CFG-RATE-MEAS=200", "0x30210002=2", "--layer", "ram,flash"));
        assertThat(ok(ublox.run("config", "get", "CFG_RATE_MEAS", "cfg_rate_nav")))
                .isEqualTo("CFG_RATE_MEAS=200\nCFG_RATE_NAV=2\n");
        ok(ublox.run("config", "save"));

        assertThat(ublox.requests)
                .contains(
                        ubxHex(0x068A, "00 05 0000 01002130 c800 02002130 0200"),
                        ubxHex(0x068B, "00 00 0000 01002130"),
                        ubxHex(0x0609, "00000000 1f1f0000 00000000 17"));
        assertThat(failed(ublox.run("config", "set", "CFG_NMEA_HIGHPREC", "true")))
                .contains("ACK-NAK");
        assertThat(failed(ublox.run("config", "get", "0x20990001"))).contains("has no 0x20990001");
    }

    @ParameterizedTest
    @EnumSource(names = "NMEA_ONLY", mode = EnumSource.Mode.EXCLUDE)
    void surveysInByWhicheverMeansItHas(Model model) throws IOException {
        plugIn(model);

        Result result = ublox.run("base", "--survey-in", "--duration", "60s", "--accuracy", "1.5");

        assertThat(ok(result)).contains("base at 0.000000000,0.000000000,100.0000, to 1.500 m after 60 s");
        assertThat(result.err()).contains("60 of at least 60 s, 1.500 m of at most 1.500 m");
        String zeros = "00000000".repeat(4);
        assertThat(ublox.requests)
                .contains(
                        switch (model) {
                            case LEA_5T -> ubxHex(0x061D, "01000000" + zeros + "3c000000 10552200");
                            case LEA_M8T -> ubxHex(0x063D, "01000000" + zeros + "3c000000 dc050000");
                            case NEO_M8P ->
                                ubxHex(0x0671, "0000 0100 00000000" + zeros + "3c000000 983a0000 0000000000000000");
                            default -> ubxHex(0x068A, "00010000 01000320 01 11000340 983a0000 10000340 3c000000");
                        });
    }

    @Test
    void aReceiverWithKeysBecomesAFixedBase() throws IOException {
        plugIn(Model.ZED_F9P);

        assertThat(ok(ublox.run("base", "--fixed", SYDNEY, "--port", "uart2,usb")))
                .contains("RTCM 1005, RTCM 1074, RTCM 1084, RTCM 1094, RTCM 1124, RTCM 1230");

        assertThat(ublox.timeMode()).isEqualTo(2);
        assertThat(ublox.keys)
                .containsAllEntriesOf(
                        Map.of(0x40030003, -464_699_866L, 0x20030006, 0L, 0x40030004, 255_309_341L, 0x20030007, 48L))
                .containsAllEntriesOf(
                        Map.of(0x40030005, -353_329_010L, 0x20030008, -87L, 0x20030002, 0L, 0x4003000F, 100L))
                // On UART2 and USB: 1005, 1074, 1077, 1230, and RTCM 3 as a protocol.
                .containsAllEntriesOf(Map.of(0x209102BF, 1L, 0x209102C0, 1L, 0x20910360, 1L, 0x20910361, 1L))
                .containsAllEntriesOf(Map.of(0x209102CE, 0L, 0x20910305, 5L, 0x10760004, 1L, 0x10780004, 1L))
                .doesNotContainKey(0x209102BE);
    }

    @Test
    void anM8pGetsTheMessagesThatItHas() throws IOException {
        plugIn(Model.NEO_M8P);

        assertThat(ok(ublox.run("base", "--fixed", SYDNEY, "--save")))
                .contains("on: RTCM 1005, RTCM 1077, RTCM 1087, RTCM 1127, RTCM 1230\n");

        ByteBuffer mode = buffer(40).put(ublox.config.get(0x0671));
        assertThat(new long[] {mode.getShort(2), mode.getInt(4), mode.get(16), mode.getInt(12), mode.get(18)})
                .containsExactly(2, -464_699_866L, 0L, -353_329_010L, -87L);
        assertThat(ublox.rates).isEqualTo(Map.of(0xF505, 1, 0xF54D, 1, 0xF557, 1, 0xF57F, 1, 0xF5E6, 5));
        assertThat(ublox.config.get(0x0600)).isEqualTo(bytes("01000000 c0080000 80250000 0700 2300 00000000"));
        assertThat(ublox.requests).anyMatch(request -> request.startsWith("b5620609"));
    }

    @Test
    void aReceiverWithNoTimeModeIsLeftAlone() throws IOException {
        plugIn(Model.LEA_5T);
        ublox.config.remove(0x061D);

        assertThat(failed(ublox.run("base", "--survey-in"))).contains("no time mode");
        assertThat(ublox.rates).isEmpty();
    }

    @Test
    void resetsOnceAndOnlyWhenAllowed() throws IOException {
        plugIn(Model.ZED_F9P);

        failed(ublox.answering("", "send", "CFG-CFG", "clearMask=1"));
        assertThat(ublox.requests).isEmpty();
        ok(ublox.run("reset", "--yes"));
        ok(ublox.run("reset", "--erase", "--yes"));

        Rig.until(() -> ublox.requests.contains("b56206040400ffff00000c5d"));
        assertThat(ublox.requests)
                .containsOnlyOnce(ubxHex(0x0604, "00000100"))
                .contains(ubxHex(0x0609, "1f1f0000 00000000 00000000 17"));
    }

    @Test
    void savesAidingAndLoadsItInOrderWithThePresentTime() throws IOException {
        plugIn(Model.LEA_5T);
        // Position, time and time pulse are flagged, in week 1500.
        ublox.aiding.put(
                0x0B0100,
                buffer(48)
                        .putInt(0, 427_000_000)
                        .putShort(18, (short) 1500)
                        .putInt(44, 0x0B)
                        .array());
        ublox.aiding.put(0x0B0200, random(72));
        for (int satellite : new int[] {3, 17, 32}) {
            ublox.aiding.put(
                    0x0B3100 + satellite,
                    buffer(104).put(random(104)).putInt(0, satellite).array());
            ublox.aiding.put(
                    0x0B3000 + satellite,
                    buffer(40).put(random(40)).putInt(0, satellite).array());
        }
        Map<Integer, byte[]> known = Map.copyOf(ublox.aiding);
        String file = folder.resolve("sky.ubx").toString();

        assertThat(ok(ublox.run("aid", "save", file))).contains("saved 8 messages");
        plugIn(Model.LEA_5T);
        assertThat(ok(ublox.run("aid", "load", file))).contains("has data for 8");

        assertThat(ublox.aidingOrder.stream().distinct()).containsExactly(0x0B01, 0x0B31, 0x0B02, 0x0B30);
        known.forEach((key, payload) ->
                assertThat(Arrays.equals(ublox.aiding.get(key), payload)).isEqualTo(key != 0x0B0100));
        ByteBuffer start = buffer(48).put(ublox.aiding.get(0x0B0100));
        assertThat(start.getInt(0)).isEqualTo(427_000_000);
        assertThat(start.getInt(44)).isEqualTo(0x03);
        assertThat(315_964_800L + start.getShort(18) * 604_800L + start.getInt(20) / 1000)
                .isCloseTo(Instant.now().getEpochSecond(), within(120L));

        ok(ublox.run("aid", "load", file, "--no-time"));
        assertThat(ublox.aiding.get(0x0B0100)[44]).isEqualTo((byte) 0x01);
    }

    @Test
    void anAlmanacPlusDownloadStartsAfreshWhenAPieceIsLost() throws IOException {
        plugIn(Model.LEA_5T);
        ublox.validAlp = random(6002);
        AtomicInteger pieces = new AtomicInteger();
        ublox.deafTo = request -> request.startsWith("b5620b50") && pieces.incrementAndGet() == 3;
        Path file = Files.write(folder.resolve("current.alp"), ublox.validAlp);

        ok(ublox.run("aid", "alp", file.toString()));

        assertThat(ublox.flash).isEqualTo(random(6002));
        assertThat(ublox.requests)
                .contains(hex(ubx(0x0B50, Arrays.copyOf(random(6002), 512))))
                .last()
                .isIn(ubxHex(0x0B50, "00"), "b5620a0400000e34");
    }

    @Test
    void aDamagedAlmanacPlusFileIsReported() throws IOException {
        plugIn(Model.LEA_5T);
        ublox.validAlp = random(600);
        Path file = folder.resolve("current.alp");

        assertThat(failed(ublox.run("aid", "alp", Files.write(file, random(601)).toString())))
                .contains("601 bytes");
        assertThat(ublox.requests).isEmpty();
        assertThat(failed(ublox.run("aid", "alp", Files.write(file, random(602)).toString())))
                .contains("damaged");
    }
}
