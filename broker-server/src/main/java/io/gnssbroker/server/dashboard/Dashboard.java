package io.gnssbroker.server.dashboard;

import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.link.Feature;

/** The routes of the dashboard. */
public final class Dashboard implements Feature {
    public Dashboard(Routes routes) {}
}
