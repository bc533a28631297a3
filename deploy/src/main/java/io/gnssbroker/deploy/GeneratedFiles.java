package io.gnssbroker.deploy;

import io.gnssbroker.server.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Writes the man page, the shell completion and the changelog that Debian requires. */
public final class GeneratedFiles {
    private static final DateTimeFormatter CHANGELOG_DATE =
            DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss Z", Locale.US);

    private static final int GZIP_EXTRA_FLAGS_OFFSET = 8;
    private static final byte GZIP_BEST_COMPRESSION = 2;

    private GeneratedFiles() {}

    /** Takes the folder to write to, the version and the package's maintainer. */
    public static void main(String[] args) throws IOException {
        Path folder = Files.createDirectories(Path.of(args[0]));
        String version = args[1];
        String maintainer = args[2];
        OffsetDateTime now = OffsetDateTime.now(ZoneOffset.UTC);
        CommandLine line = Main.commandLine();

        Files.write(folder.resolve("gnss-broker.1.gz"), gzip(ManPage.of(line, version, now.toLocalDate())));
        Files.writeString(folder.resolve("completion.bash"), completion(line));
        Files.write(
                folder.resolve("changelog.gz"), gzip("""
                gnss-broker (%1$s) unstable; urgency=medium

                  * Release %1$s. The project's commit log lists the changes.

                 -- %2$s  %3$s
                """.formatted(version, maintainer, CHANGELOG_DATE.format(now))));
    }

    /** The script is sourced, never run, so it loses its first line. */
    private static String completion(CommandLine line) {
        return AutoComplete.bash(line.getCommandName(), line).replaceFirst("^#!.*\n", "");
    }

    /** Debian wants the best compression, and a header that says so, which the JDK does not write. */
    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed) {
            {
                def.setLevel(Deflater.BEST_COMPRESSION);
            }
        }) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        }
        byte[] bytes = packed.toByteArray();
        bytes[GZIP_EXTRA_FLAGS_OFFSET] = GZIP_BEST_COMPRESSION;
        return bytes;
    }
}
