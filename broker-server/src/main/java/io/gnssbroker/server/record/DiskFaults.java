package io.gnssbroker.server.record;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Puts the failures of a file system into words. Several of the JDK's exceptions give only the file's name. */
final class DiskFaults {
    private DiskFaults() {}

    static String explain(Exception fault) {
        Throwable cause = fault instanceof UncheckedIOException && fault.getCause() != null ? fault.getCause() : fault;
        if (cause instanceof AccessDeniedException denied) {
            return "no permission for " + denied.getFile();
        } else if (cause instanceof FileAlreadyExistsException taken) {
            return "the file " + taken.getFile() + " is in the way";
        } else if (cause instanceof NoSuchFileException missing) {
            return missing.getFile() + " does not exist";
        } else if (cause instanceof FileSystemException other && other.getReason() != null) {
            return other.getReason();
        }
        return String.valueOf(cause.getMessage());
    }
}
