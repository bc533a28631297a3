/**
 * Joins brokers through NATS. Each tells the others which sources it has, and sends a source's frames only while
 * something subscribes to them. Only {@code NatsBus} uses the NATS client, so none of it loads without a cluster.
 */
@NullMarked
package io.gnssbroker.server.cluster;

import org.jspecify.annotations.NullMarked;
