package io.gnssbroker.server.record;

import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import java.time.Duration;
import java.time.Instant;

/**
 * When a recorder begins a file, and what it keeps.
 *
 * @param keep zero for ever
 * @param maxSize of all the output's files together, in bytes
 * @param minFree in bytes, or {@link #USUAL_FLOOR}
 */
record Policy(Duration rotate, boolean gzip, Duration keep, long maxSize, long minFree) {
    static final long NO_LIMIT = Long.MAX_VALUE;
    static final long USUAL_FLOOR = -1;

    private static final long USUAL_FLOOR_BYTES = 256L << 20;
    private static final long SMALLEST_MAX_SIZE = 8 * 1024;
    private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

    static Policy read(Settings settings) {
        return new Policy(
                settings.get("rotate", Policy::period).orElse(Duration.ofHours(1)),
                settings.get("gzip", Units::bool).orElse(false),
                settings.get("keep", Units::durationOrOff).orElse(Duration.ZERO),
                settings.get("max-size", Policy::totalSize).orElse(NO_LIMIT),
                settings.get("min-free", text -> text.matches("(?i)off|0") ? 0 : Units.size(text))
                        .orElse(USUAL_FLOOR));
    }

    private static Duration period(String text) {
        Duration period = Units.duration(text);
        if (period.toMillis() % 1000 != 0 || DAY_MILLIS % period.toMillis() != 0) {
            throw new IllegalArgumentException(
                    "expected whole seconds that divide a day, such as 15m, 1h or 1d, not '" + text + "'");
        }
        return period;
    }

    private static long totalSize(String text) {
        long size = Units.size(text);
        if (size < SMALLEST_MAX_SIZE) {
            throw new IllegalArgumentException("this is for all files together, so give 8KiB or more, such as 2GiB");
        }
        return size;
    }

    /** Returns a number that is the same for two times if they belong in one file. */
    long periodOf(Instant time) {
        return Math.floorDiv(time.toEpochMilli(), rotate.toMillis());
    }

    /** Returns the size at which a file is ended early, so that deleting the oldest loses only a small part. */
    long maxFileSize() {
        return maxSize / 8;
    }

    /** Returns the bytes to leave free on a disk of this size. */
    long floor(long diskSize) {
        return minFree != USUAL_FLOOR ? minFree : Math.min(USUAL_FLOOR_BYTES, diskSize / 20);
    }
}
