package io.gnssbroker.convert;

import java.util.List;
import java.util.Map;

/** One satellite's broadcast orbit and clock, in metres, seconds and radians. Times are as in {@link GpsTime}. */
sealed interface Ephemeris {
    /** The numbers of a Keplerian ephemeris that differ between the protocols only in name and unit. */
    enum Term {
        M0("m0", "m0", true),
        DELTA_N("dn", "delta_n", true),
        ECCENTRICITY("ecc", "eccentricity", false),
        SQRT_A("sqrta", "sqrt_a", false),
        OMEGA0("omega0", "omega0", true),
        OMEGA_DOT("omegadot", "omega_dot", true),
        OMEGA("w", "omega", true),
        I0("inc", "i0", true),
        I_DOT("inc_dot", "idot", true),
        CRS("c_rs", "crs", false),
        CRC("c_rc", "crc", false),
        CUS("c_us", "cus", false),
        CUC("c_uc", "cuc", false),
        CIS("c_is", "cis", false),
        CIC("c_ic", "cic", false),
        AF0("af0", "af0", false),
        AF1("af1", "af1", false),
        AF2("af2", "af2", false),
        TGD("tgd", "tgd", false),
        TGD1("tgd1", "tgd1", false),
        TGD2("tgd2", "tgd2", false),
        BGD_E5A("bgd_e1e5a", "bgd_e5a", false),
        BGD_E5B("bgd_e1e5b", "bgd_e5b", false);

        final String sbpName;
        final String rtcmName;

        /** Whether RTCM counts it in semicircles. */
        final boolean angular;

        Term(String sbpName, String rtcmName, boolean angular) {
            this.sbpName = sbpName;
            this.rtcmName = rtcmName;
            this.angular = angular;
        }
    }

    int satellite();

    /** Returns the reference time of the orbit. */
    long toe();

    /**
     * An ephemeris of GPS, Galileo, BeiDou or QZSS.
     *
     * @param accuracy in metres; negative if there is no prediction
     * @param health 0 if all is well. For Galileo, the health and validity bits in the order of its RTCM message
     * @param fnav whether a Galileo ephemeris is from F/NAV and not I/NAV
     */
    record Kepler(
            Constellation constellation,
            int satellite,
            long toe,
            long toc,
            double accuracy,
            long fitSeconds,
            int health,
            int iode,
            int iodc,
            boolean fnav,
            Map<Term, Double> terms)
            implements Ephemeris {}

    /** A GLONASS ephemeris: the state at {@code toe} in x, y and z. */
    record Glonass(
            int satellite,
            long toe,
            int channel,
            double accuracy,
            long fitSeconds,
            boolean healthy,
            double gamma,
            double tau,
            double deltaTau,
            List<Double> position,
            List<Double> velocity,
            List<Double> acceleration)
            implements Ephemeris {

        static final long INTERVAL = 900 * GpsTime.SECOND;

        /** Returns tb, the quarter of an hour in Moscow's day. Rounding takes the leap seconds off. */
        long interval() {
            return Math.floorMod(toe + GpsTime.MOSCOW + INTERVAL / 2, GpsTime.DAY) / INTERVAL;
        }
    }
}
