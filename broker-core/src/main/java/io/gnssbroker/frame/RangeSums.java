package io.gnssbroker.frame;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Checksums of overlapping ranges of one buffer, each in nearly constant time. A run of false headers that all claim
 * a long frame would otherwise cost that length again for every few bytes of input.
 *
 * <p>A clean stream's ranges never overlap, and are summed directly. Once they do, running sums are noted at fixed
 * steps, and a range's sum is worked out from those at its ends.
 */
final class RangeSums {
    private static final int STEP = 32;
    private static final int[] NO_MARKS = {};

    private final Checksum checksum;
    private int summedUntil;
    private int origin;
    private int[] marks = NO_MARKS;
    private int markCount;

    RangeSums(Checksum checksum) {
        this.checksum = checksum;
    }

    /** Forgets everything, because indexes now mean another buffer. */
    void reset() {
        summedUntil = 0;
        marks = NO_MARKS;
        markCount = 0;
    }

    int of(ByteBuffer in, int from, int length) {
        boolean overlaps = from < summedUntil;
        summedUntil = Math.max(summedUntil, from + length);
        if (!overlaps || length <= 4 * STEP) {
            return checksum.of(in, from, length);
        }
        if (markCount == 0 || from < origin) {
            origin = from;
            marks = new int[16];
            markCount = 1;
        }
        return checksum.between(runningSum(in, from), runningSum(in, from + length), length);
    }

    private int runningSum(ByteBuffer in, int index) {
        int mark = (index - origin) / STEP;
        if (mark >= marks.length) {
            marks = Arrays.copyOf(marks, 2 * mark);
        }
        for (; markCount <= mark; markCount++) {
            marks[markCount] = checksum.update(marks[markCount - 1], in, origin + (markCount - 1) * STEP, STEP);
        }
        int marked = origin + mark * STEP;
        return checksum.update(marks[mark], in, marked, index - marked);
    }
}
