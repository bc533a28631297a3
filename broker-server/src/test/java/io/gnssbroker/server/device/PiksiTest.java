package io.gnssbroker.server.device;

import static io.gnssbroker.server.device.SimulatedDevice.ascii;
import static io.gnssbroker.server.device.SimulatedDevice.hex;
import static io.gnssbroker.server.device.SimulatedDevice.random;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.device.SimulatedPiksi.Generation;
import io.gnssbroker.server.testing.Product.Result;
import io.gnssbroker.server.testing.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The command line on a direct link to a Piksi that loses replies. */
class PiksiTest {
    // 0x55, type, sender 0x42, length, payload and CRC-16/XMODEM, worked out apart from the product.
    static final String BY_INDEX_0 = "55a2004200020000679e";
    static final String READ = "55a400420013736f6c7574696f6e00736f6c6e5f66726571006a2f";
    static final String WRITE_5 = "55a000420015736f6c7574696f6e00736f6c6e5f6672657100350063cc";
    static final String SAVE = "55a100420000f8f3";
    static final String RESET_TO_DEFAULTS = "55b600420004010000008553";
    static final String OLD_RESET = "55b2004200007019";

    @TempDir
    Path folder;

    private SimulatedPiksi piksi;

    private void plugIn(Generation generation) throws IOException {
        piksi = new SimulatedPiksi(folder.resolve("port"), generation);
        piksi.beUnreliable(generation.name().hashCode());
    }

    @AfterEach
    void unplug() {
        if (piksi != null) {
            piksi.close();
            assertThat(piksi.junk).hasValue(0);
        }
    }

    static String ok(Result result) {
        assertThat(result.exitCode()).as(result.err()).isZero();
        return result.out();
    }

    static String failed(Result result) {
        assertThat(result.exitCode()).as(result.out() + result.err()).isEqualTo(1);
        return result.err();
    }

    @ParameterizedTest
    @EnumSource
    void listsReadsWritesAndSavesSettings(Generation generation) throws IOException {
        plugIn(generation);
        boolean old = generation == Generation.V0_15;

        assertThat(ok(piksi.run("info")))
                .contains(
                        "make: Swift Navigation",
                        "firmware: v2.3.17",
                        old ? "model: piksi_2.3.1" : "model: Piksi Multi");
        assertThat(ok(piksi.run("settings", "list")).lines())
                .hasSize(piksi.settings.size())
                .contains("ntrip.password=hunter2", "surveyed_position.broadcast=False");
        assertThat(ok(piksi.run("settings", "get", "solution.soln_freq"))).isEqualTo("10\n");
        ok(piksi.run("settings", "set", "solution.soln_freq", "5"));
        ok(piksi.run("settings", "save"));

        assertThat(piksi.saved).containsEntry("solution\0soln_freq", "5");
        assertThat(piksi.requests).contains(BY_INDEX_0, WRITE_5, SAVE);
        assertThat(piksi.requests.contains(READ)).isEqualTo(!old);
    }

    @Test
    void aRefusedWriteGivesTheReason() throws IOException {
        plugIn(Generation.V5_0);

        assertThat(failed(piksi.run("settings", "set", "solution.soln_freq", "7")))
                .contains("out of range");
        assertThat(failed(piksi.run("settings", "set", "system_info.serial_number", "1")))
                .contains("read only");
        assertThat(failed(piksi.run("settings", "set", "no.such", "1"))).contains("no such setting");
        assertThat(failed(piksi.run("settings", "get", "solution.soln_frq")))
                .contains("has no setting", "did you mean 'solution.soln_freq'");
    }

    @Test
    void theFirstPiksiGivesItsReasonInAPrint() throws IOException {
        plugIn(Generation.V0_15);

        assertThat(failed(piksi.run("settings", "set", "solution.soln_freq", "7")))
                .contains("did not take", "Error in settings write message");
    }

    @Test
    void aValueFromTheReceiverCannotDriveTheTerminal() throws IOException {
        plugIn(Generation.V5_0);
        piksi.settings.put("a\0b", "\u001b[2J\nforged=1");

        assertThat(ok(piksi.run("settings", "list"))).contains("a.b=\\u001b[2J\\u000aforged=1\n");
        assertThat(Rig.JSON
                        .readTree(ok(piksi.run("settings", "list", "--json")))
                        .get("a.b")
                        .asString())
                .isEqualTo("\u001b[2J\nforged=1");
    }

    @ParameterizedTest
    @EnumSource
    void putsListsGetsAndRemovesFiles(Generation generation) throws IOException {
        plugIn(generation);
        for (int i = 0; i < 9; i++) {
            piksi.files.put("log" + i, new byte[0]);
        }
        piksi.files.put("image", random(30_000));
        Path local = Files.write(folder.resolve("image"), random(20_011));
        Path copy = folder.resolve("copy");

        Result put = piksi.run("files", "put", local.toString(), "--yes");
        ok(put);
        assertThat(put.err()).contains("[##############################] 20011 of 20011 bytes");
        assertThat(piksi.files.get("image")).isEqualTo(random(20_011));
        assertThat(ok(piksi.run("files", "ls")).lines()).containsExactlyElementsOf(piksi.files.keySet());
        ok(piksi.run("files", "get", "image", copy.toString()));
        assertThat(copy).hasSameBinaryContentAs(local);
        ok(piksi.run("files", "rm", "image", "--yes"));

        assertThat(piksi.files).doesNotContainKey("image");
        assertThat(piksi.repliesLost).hasPositiveValue();
        // Offset 0, the size of a piece, and the name; since 0.15, after a sequence number.
        String read = generation == Generation.V0_15 ? "55a80042000b" + "00000000f4" : "55a80042000f.{8}00000000fb";
        assertThat(piksi.requests).anyMatch(request -> request.matches(read + hex(ascii("image\0")) + ".{4}"));
    }

    @Test
    void copiesFilesOfEverySizeAroundAPiece() throws IOException {
        plugIn(Generation.V5_0);
        for (int size : new int[] {0, 1, 241, 251, 502}) {
            Path local = Files.write(folder.resolve("local"), random(size));
            String remote = "d/%03d".formatted(size);
            ok(piksi.run("files", "put", local.toString(), remote));
            ok(piksi.run("files", "get", remote, folder.resolve("copy").toString()));
            assertThat(folder.resolve("copy")).hasBinaryContent(random(size));
        }
    }

    @Test
    void aReceiverThatSendsSmallerPiecesDoesNotCutTheFileShort() throws IOException {
        plugIn(Generation.V5_0);
        piksi.largestPiece = 100;
        piksi.files.put("a", random(1234));

        ok(piksi.run("files", "get", "a", folder.toString()));

        assertThat(folder.resolve("a")).hasBinaryContent(random(1234));
    }

    @Test
    void keepsManyRequestsInFlight() throws IOException {
        plugIn(Generation.V5_0);
        piksi.files.put("a", random(9000));
        piksi.deafTo = request -> request.startsWith("55a8") && !request.matches("55a8.{16}00000000.*");

        failed(piksi.run("files", "get", "a", folder.toString(), "--timeout", "1500ms"));

        Rig.until(() -> piksi.requests.stream().filter(piksi.deafTo).distinct().count() == 16);
        assertThat(folder).isDirectoryNotContaining(file -> !file.equals(piksi.port));
    }

    @Test
    void aMissingFileIsNotAnEmptyOne() throws IOException {
        plugIn(Generation.V5_0);

        assertThat(failed(piksi.run("files", "get", "nothing", folder.toString())))
                .contains("has no file nothing");
        assertThat(failed(piksi.run("files", "rm", "nothing", "--yes"))).contains("has no file nothing");
        assertThat(folder.resolve("nothing")).doesNotExist();
    }

    @Test
    void anUnplugInMidTransferLeavesTheOldFile() throws IOException {
        plugIn(Generation.V5_0);
        piksi.files.put("a", random(50_000));
        AtomicInteger reads = new AtomicInteger();
        piksi.unplugOn = request -> request.startsWith("55a8") && reads.incrementAndGet() == 60;
        Path local = Files.writeString(folder.resolve("a"), "as it was");

        assertThat(failed(piksi.run("files", "get", "a", local.toString()))).contains("the device has gone");

        assertThat(local).hasContent("as it was");
        assertThat(folder).isDirectoryNotContaining("glob:**.part");
    }

    @Test
    void aFailedPutRemovesWhatItWrote() throws IOException {
        plugIn(Generation.V5_0);
        AtomicInteger writes = new AtomicInteger();
        piksi.deafTo = request -> request.startsWith("55ad") && writes.incrementAndGet() > 30;
        Path local = Files.write(folder.resolve("a"), random(20_000));

        assertThat(failed(piksi.run("files", "put", local.toString(), "--timeout", "1500ms")))
                .contains("no answer to writing a", "put it again");

        Rig.until(piksi.files::isEmpty);
    }

    @Test
    void asksBeforeItErasesOrResets() throws IOException {
        plugIn(Generation.V5_0);
        piksi.files.put("a", random(5));
        String local = Files.write(folder.resolve("a"), random(6)).toString();

        assertThat(failed(piksi.answering("", "reset"))).contains("Restart the receiver? [y/N]", "--yes");
        failed(piksi.answering("n\n", "files", "rm", "a"));
        failed(piksi.answering("\n", "send", "MSG_RESET", "flags=0"));
        assertThat(piksi.requests).isEmpty();
        failed(piksi.answering("no\n", "files", "put", local));
        assertThat(piksi.files.get("a")).isEqualTo(random(5));

        ok(piksi.answering("y\n", "reset", "--erase"));
        Rig.until(() -> piksi.requests.contains(RESET_TO_DEFAULTS));
        assertThat(piksi.requests).containsOnlyOnce(RESET_TO_DEFAULTS);
    }

    @Test
    void resetsTheFirstPiksiInItsOwnWay() throws IOException {
        plugIn(Generation.V0_15);

        ok(piksi.run("reset", "--yes"));

        Rig.until(() -> piksi.requests.contains(OLD_RESET));
    }

    @Test
    void becomesABaseAtAFixedPlace() throws IOException {
        plugIn(Generation.V5_0);

        ok(piksi.run("base", "--fixed", "-33.8568,151.2153,41.25", "--save"));

        assertThat(piksi.saved)
                .containsEntry("surveyed_position\0surveyed_lat", "-33.856800000")
                .containsEntry("surveyed_position\0surveyed_lon", "151.215300000")
                .containsEntry("surveyed_position\0surveyed_alt", "41.2500")
                .containsEntry("surveyed_position\0broadcast", "True");
        assertThat(failed(piksi.run("base", "--survey-in"))).contains("--fixed");
    }
}
