package io.gnssbroker.server.fanout;

import io.gnssbroker.route.Topic;

/**
 * How much one topic carries. Rates are over the last 30 to 60 seconds, and 0 until it has been heard twice.
 *
 * @param age seconds since its last frame
 */
public record TopicRate(
        Topic topic, long frames, long bytes, double framesPerSecond, double bytesPerSecond, double age) {}
