package io.gnssbroker.convert;

/** The scales on which ephemerides state their accuracy. SBP gives the metres, and RTCM the index. */
enum Accuracy {
    /** GPS, QZSS and BeiDou. */
    URA(15, 15),
    /** Galileo. */
    SISA(125, 255),
    /** GLONASS. */
    FT(15, 15);

    private static final double[] URA_METRES = {
        2, 2.8, 4, 5.7, 8, 11.3, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 6144
    };
    private static final double[] FT_METRES = {1, 2, 2.5, 4, 5, 7, 10, 12, 14, 16, 32, 64, 128, 256, 512, 6144};

    /** Allows for the rounding of a 32-bit float. */
    private static final double SLACK = 0.001;

    private final int last;
    private final int noPrediction;

    Accuracy(int last, int noPrediction) {
        this.last = last;
        this.noPrediction = noPrediction;
    }

    /** Returns the metres, or -1 for an index that stands for none. */
    double metres(int index) {
        if (index > last) {
            return -1;
        }
        return switch (this) {
            case URA -> URA_METRES[index];
            case FT -> FT_METRES[index];
            case SISA ->
                index < 50
                        ? 0.01 * index
                        : index < 75
                                ? 0.5 + 0.02 * (index - 50)
                                : index < 100 ? 1 + 0.04 * (index - 75) : 2 + 0.16 * (index - 100);
        };
    }

    /** Returns the first index that promises no more than {@code metres} does. */
    int index(double metres) {
        for (int index = 0; index <= last && metres >= 0; index++) {
            if (metres <= metres(index) + SLACK) {
                return index;
            }
        }
        return noPrediction;
    }
}
