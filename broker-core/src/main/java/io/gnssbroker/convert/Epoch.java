package io.gnssbroker.convert;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a base measured at one instant.
 *
 * @param time GPS time, as in {@link GpsTime}
 * @param leapSeconds GPS time less UTC
 * @param dayKnown false if only the time of day was given, as GLONASS messages may do
 * @param observations in the order of their keys, with none twice
 * @param processing how the receiver treated each system's measurements, where the source says
 */
record Epoch(
        long time,
        int leapSeconds,
        boolean dayKnown,
        List<Observation> observations,
        Map<Constellation, Processing> processing) {

    /** The indicators of an MSM header, with the values that they have there. */
    record Processing(int session, int clockSteering, int externalClock, int smoothing, int smoothingInterval) {
        static final Processing UNKNOWN = ofSmoothing(0, 0);

        static Processing ofSmoothing(int smoothing, int interval) {
            return new Processing(0, 2, 3, smoothing, interval);
        }
    }

    Epoch {
        Map<Integer, Observation> sorted = new TreeMap<>();
        observations.forEach(observation -> sorted.putIfAbsent(observation.key(), observation));
        observations = List.copyOf(sorted.values());
    }

    /** Returns the observations of each satellite. */
    List<List<Observation>> bySatellite() {
        List<List<Observation>> satellites = new ArrayList<>();
        int from = 0;
        for (int i = 1; i <= observations.size(); i++) {
            if (i == observations.size() || !observations.get(i).sharesSatellite(observations.get(from))) {
                satellites.add(observations.subList(from, i));
                from = i;
            }
        }
        return satellites;
    }
}
