package io.gnssbroker.server.device.cli;

import io.gnssbroker.server.device.LocalFiles;
import io.gnssbroker.server.device.sbp.Piksi;
import io.gnssbroker.server.device.sbp.PiksiFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code device TARGET files ...} */
@Command(name = "files", description = "Lists, fetches, writes and removes the files of an SBP receiver.")
final class FilesCommand {
    /** Twice a Piksi Multi's firmware image, and hours on a serial line. */
    private static final int MAX_PUT_BYTES = 64 * 1024 * 1024;

    @ParentCommand
    private DeviceCommand device;

    @Command(name = "ls", description = "Prints the names in a folder.")
    void list(
            @Parameters(arity = "0..1", paramLabel = "FOLDER", description = "By default '.'.") @Nullable String given)
            throws IOException {
        String folder = remote(Objects.requireNonNullElse(given, "."));
        device.talk(talk -> {
            List<String> names = new PiksiFiles(Piksi.meet(talk)).list(folder);
            if (device.json) {
                device.printJson(names);
            } else {
                names.forEach(device::say);
            }
        });
    }

    @Command(name = "get", description = "Copies a file from the receiver.")
    void get(
            @Parameters(index = "0", paramLabel = "REMOTE", description = "Its path on the receiver.") String remote,
            @Parameters(index = "1", arity = "0..1", paramLabel = "LOCAL", description = "A file, or a folder (.).")
                    @Nullable
                    Path given)
            throws IOException {
        Path place = Objects.requireNonNullElse(given, Path.of(""));
        String name = remote(remote).substring(remote.lastIndexOf('/') + 1);
        Path local = Files.isDirectory(place) ? place.resolve(name) : place;
        try (PartFile file = new PartFile(local);
                ProgressBar bar = device.progress("bytes")) {
            device.talk(talk -> new PiksiFiles(Piksi.meet(talk)).get(remote, file.out(), bar));
            file.finish();
        }
        device.say("copied " + Files.size(local) + " bytes to " + local);
    }

    @Command(name = "put", description = "Copies a file to the receiver.")
    void put(
            @Parameters(index = "0", paramLabel = "LOCAL", description = "The file to copy.") Path local,
            @Parameters(index = "1", arity = "0..1", paramLabel = "REMOTE", description = "By default its own name.")
                    @Nullable
                    String given)
            throws IOException {
        byte[] content = LocalFiles.read(local, MAX_PUT_BYTES);
        String path = Objects.requireNonNullElse(given, "");
        String remote = remote(path.isEmpty() || path.endsWith("/") ? path + local.getFileName() : path);
        device.talk(talk -> {
            PiksiFiles files = new PiksiFiles(Piksi.meet(talk));
            // A write does not shorten a file.
            if (files.exists(remote)) {
                device.confirm("Replace " + remote + " on the receiver?");
                files.remove(remote);
            }
            try (ProgressBar bar = device.progress("bytes")) {
                files.put(remote, ByteBuffer.wrap(content), bar);
            }
        });
        device.say("copied " + content.length + " bytes to " + remote);
    }

    @Command(name = "rm", description = "Removes a file from the receiver.")
    void remove(@Parameters(paramLabel = "REMOTE", description = "Its path on the receiver.") String remote)
            throws IOException {
        device.confirm("Remove " + remote(remote) + " from the receiver?");
        device.talk(talk -> new PiksiFiles(Piksi.meet(talk)).remove(remote));
        device.say("removed " + remote);
    }

    private String remote(String path) {
        device.checked(() -> PiksiFiles.wire(path));
        return path;
    }
}
