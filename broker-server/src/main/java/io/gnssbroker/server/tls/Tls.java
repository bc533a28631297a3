package io.gnssbroker.server.tls;

import io.gnssbroker.server.link.Feature;

/** The broker's certificate. */
public final class Tls implements Feature {}
