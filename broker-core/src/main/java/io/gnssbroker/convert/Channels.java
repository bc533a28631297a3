package io.gnssbroker.convert;

import java.util.Arrays;

/** The frequency channel of each GLONASS satellite, as far as the stream has told. Owned by its converter's thread. */
final class Channels {
    static final int UNKNOWN = Integer.MIN_VALUE;

    /** What RTCM and UBX add to a channel; SBP adds one more. */
    static final int BIAS = 7;

    private final int[] bySatellite = new int[Constellation.MAX_SATELLITE + 1];

    Channels() {
        Arrays.fill(bySatellite, UNKNOWN);
    }

    static boolean isChannel(int channel) {
        return channel >= -7 && channel <= 6;
    }

    /** Notes a channel, unless it is one of the values that stand for none. */
    void learn(int satellite, int channel) {
        if (Constellation.isSatellite(satellite) && isChannel(channel)) {
            bySatellite[satellite] = channel;
        }
    }

    int of(int satellite) {
        return bySatellite[satellite];
    }

    /** Returns a signal's wavelength in metres, or NaN if the signal or its channel is unknown. */
    double wavelength(Signal signal, int satellite) {
        boolean lacksChannel = signal.constellation() == Constellation.GLONASS && of(satellite) == UNKNOWN;
        return lacksChannel ? Double.NaN : signal.wavelength(of(satellite));
    }
}
