package io.gnssbroker.message;

/**
 * How often a field repeats.
 *
 * @param text what stands between the brackets in the table
 * @param first the number if it is fixed, else the index of the earlier field that gives it
 * @param second the index of a second mask whose set bits multiply the count, or -1
 */
record Count(Rule rule, String text, int first, int second) {
    static final Count ONE = new Count(Rule.ONE, "", 1, -1);

    enum Rule {
        /** Not repeated. */
        ONE,
        /** {@code [4]}. */
        FIXED,
        /** {@code []}: as many as the payload holds. */
        REST,
        /** {@code [field]}. */
        VALUE_OF,
        /** {@code [#mask]} or {@code [#mask*#mask]}. */
        BITS_OF
    }

    boolean isFixed() {
        return rule == Rule.ONE || rule == Rule.FIXED;
    }
}
