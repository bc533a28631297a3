package io.gnssbroker.server.record;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where one output puts its files: {@code FOLDER/base/base_20260105T100000Z_000.OUTPUT.bin}. Names sort by time, and
 * the output's name in them tells its files from everyone else's. Users' scripts depend on this, so it never changes.
 *
 * @param extension {@code bin} or {@code jsonl}, perhaps with {@code .gz}
 */
record Layout(Path folder, String output, String extension) {
    /** How many files of one source can begin in one second. */
    static final int MAX_SERIAL = 999;

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final Pattern NAME =
            Pattern.compile("(.+)_[0-9]{8}T[0-9]{6}Z_[0-9]{3}\\.(.+)\\.(bin|jsonl)(\\.gz)?");

    /** A file that this output made. */
    record Made(Path path, long size, Instant modified) {}

    Path folderOf(String source) {
        return folder.resolve(fileNameOf(source));
    }

    Path fileOf(String source, Instant begun, int serial) {
        String name = String.format(
                Locale.ROOT, "%s_%s_%03d.%s.%s", fileNameOf(source), TIME.format(begun), serial, output, extension);
        return folderOf(source).resolve(name);
    }

    /** A source may be called "..", and an upload chooses its own name. */
    private static String fileNameOf(String source) {
        return source.startsWith(".") ? "%2E" + source.substring(1) : source;
    }

    /** Lists this output's files, of this run and earlier ones and in any format. It follows no link. */
    List<Made> list() throws IOException {
        List<Made> made = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path series : entries) {
                if (Files.isDirectory(series, LinkOption.NOFOLLOW_LINKS) && Files.isReadable(series)) {
                    list(series, made);
                }
            }
        }
        return made;
    }

    private void list(Path series, List<Made> made) throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(series, this::isOwn)) {
            for (Path file : files) {
                try {
                    BasicFileAttributes facts =
                            Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
                    if (facts.isRegularFile()) {
                        made.add(new Made(
                                file, facts.size(), facts.lastModifiedTime().toInstant()));
                    }
                } catch (NoSuchFileException movedAway) {
                    // Scripts collect finished files whenever they like.
                }
            }
        }
    }

    private boolean isOwn(Path file) {
        Matcher name = NAME.matcher(file.getFileName().toString());
        return name.matches()
                && file.equals(folder.resolve(name.group(1)).resolve(name.group()))
                && name.group(2).equals(output);
    }
}
